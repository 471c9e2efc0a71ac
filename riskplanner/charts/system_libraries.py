"""The system libraries that Qt needs on Linux and does not bring along.

Only the standard library is used here, since the start script reads this before anything is installed.
"""

import ctypes
import shutil
import sys
from pathlib import Path

# A library, and its package for apt, dnf, pacman and zypper.
_FOR_DRAWING = (
    ("libGL.so.1", "libgl1", "libglvnd-glx", "libglvnd", "Mesa-libGL1"),
    ("libEGL.so.1", "libegl1", "libglvnd-egl", "libglvnd", "Mesa-libEGL1"),
    ("libglib-2.0.so.0", "libglib2.0-0", "glib2", "glib2", "libglib-2_0-0"),
    ("libgthread-2.0.so.0", "libglib2.0-0", "glib2", "glib2", "libgthread-2_0-0"),
    ("libdbus-1.so.3", "libdbus-1-3", "dbus-libs", "dbus", "libdbus-1-3"),
    ("libfontconfig.so.1", "libfontconfig1", "fontconfig", "fontconfig", "fontconfig"),
    ("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon", "libxkbcommon", "libxkbcommon0"),
    ("libX11.so.6", "libx11-6", "libX11", "libx11", "libX11-6"),
)
_FOR_A_WINDOW = (
    ("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb", "libx11", "libX11-xcb1"),
    ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11", "libxkbcommon-x11-0"),
    ("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor", "libxcb-cursor0"),
    ("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm", "xcb-util-wm", "libxcb-icccm4"),
    ("libxcb-image.so.0", "libxcb-image0", "xcb-util-image", "xcb-util-image", "libxcb-image0"),
    ("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms", "libxcb-keysyms1"),
    (
        "libxcb-render-util.so.0",
        "libxcb-render-util0",
        "xcb-util-renderutil",
        "xcb-util-renderutil",
        "libxcb-render-util0",
    ),
    ("libxcb-util.so.1", "libxcb-util1", "xcb-util", "xcb-util", "libxcb-util1"),
    *(
        (f"libxcb-{part}.so.{version}", f"libxcb-{part}{version}", "libxcb", "libxcb", f"libxcb-{part}{version}")
        for part, version in (
            ("randr", 0),
            ("render", 0),
            ("shape", 0),
            ("shm", 0),
            ("sync", 1),
            ("xfixes", 0),
            ("xkb", 1),
        )
    ),
)
_FONT = ("a font", "fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu", "dejavu-fonts")
_INSTALLERS = (
    ("apt-get", "install", "-y", "--no-install-recommends"),
    ("dnf", "install", "-y"),
    ("pacman", "-S", "--needed", "--noconfirm"),
    ("zypper", "--non-interactive", "install"),
)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing(*, window: bool) -> list[tuple[str, ...]]:
    """The rows for what a window needs and lacks, or for what drawing a PDF does."""
    if sys.platform != "linux":
        return []
    rows: list[tuple[str, ...]] = [
        row for row in _FOR_DRAWING + (_FOR_A_WINDOW if window else ()) if not _loads(row[0])
    ]
    if not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")):
        rows.append(_FONT)
    return rows


def install_command(rows: list[tuple[str, ...]]) -> list[str] | None:
    """For this system's package manager, to be run as root."""
    for column, installer in enumerate(_INSTALLERS, 1):
        if shutil.which(installer[0]):
            return [*installer, *dict.fromkeys(row[column] for row in rows)]
    return None


def advice(rows: list[tuple[str, ...]]) -> str:
    command = install_command(rows)
    if command is None:
        return "this system lacks what Qt needs; install " + ", ".join(row[0] for row in rows)
    refresh = "sudo apt-get update && " if command[0] == "apt-get" else ""
    return f"this system lacks what Qt needs; install it with: {refresh}sudo {' '.join(command)}"

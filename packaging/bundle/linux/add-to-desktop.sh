#!/bin/sh
# Puts this bundle into your applications menu, and lets it open .riskplan files. --remove undoes that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/riskplanner.desktop
icon=$data/icons/hicolor/scalable/apps/riskplanner.svg
kind=$data/mime/packages/riskplanner.xml

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$icon" "$kind"
else
    install -D -m 644 "$here/riskplanner.svg" "$icon"
    install -D -m 644 "$here/riskplanner-mime.xml" "$kind"
    # Escaped as the desktop entry specification asks: once for the quotes, and once as a string.
    program=$(printf '%s' "$here/riskplanner" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
    mkdir -p "$data/applications"
    { grep -v '^Exec=' "$here/riskplanner.desktop"; printf 'Exec="%s" %%f\n' "$program"; } >"$entry"
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime" 2>/dev/null; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi

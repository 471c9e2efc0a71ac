"""Writes what MPXJ reads in a file as JSON, and on request as Primavera's XML: `mpxj_view.py IN JSON [XML]`."""

import json
import sys
from pathlib import Path

import jpype
import mpxj  # noqa: F401

jpype.startJVM()
project = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().read(sys.argv[1])
tasks = [
    {
        "name": str(task.getName()),
        "level": int(task.getOutlineLevel()),
        "start": str(task.getStart()),
        "finish": str(task.getFinish()),
        "links": [
            (int(each.getPredecessorTask().getUniqueID()), str(each.getType()), str(each.getLag()))
            for each in task.getPredecessors()
        ],
    }
    for task in project.getTasks()
]
Path(sys.argv[2]).write_text(json.dumps(tasks))
for target in sys.argv[3:]:
    jpype.JClass("org.mpxj.primavera.PrimaveraPMFileWriter")().write(project, target)

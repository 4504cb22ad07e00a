#!/bin/sh
# VTK's own reader must find in a .vtr file the cells and values of the CSV file, in 1D, 2D and 3D.
set -eu
python=/usr/bin/python3 # the one that Debian's packages are for
if ! $python -c 'import vtkmodules' 2>/dev/null; then
    echo "needs the package python3-vtk9"
    exit 77
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Saturated flow at a unit gradient: the flux is ks = 2 downwards everywhere.
cat >"$scratch/case.yaml" <<'CASE'
grid: {z: {from: -1, to: 0, cells: 5, last: 0.1}}
soils: [{texture: sand, ks: 2}, {texture: loam, ks: 2, where: {z: [-0.1, 0]}}]
initial: {head: 0.5 + z / 7}
boundaries: [{side: top, type: head, value: 0.5}, {side: bottom, type: head, value: 0.5}]
time: {end: 0.25, step: 0.25}
output: {formats: [vtk, csv]}
CASE
run() {
    "${LDDFLOW:-build/lddflow}" run "$scratch/case.yaml" --quiet "$@"
}
x='grid.x={from: 0, to: 4, cells: 4}'
strips='solver={strips: 2, strip_axis: x}'
run -o "$scratch/1"
run -o "$scratch/2" --set "$x" --set "$strips"
run -o "$scratch/3" --set "$x" --set "$strips" --set 'grid.y={faces: [0, 1, 3, 4]}'

$python - "$scratch/1" "$scratch/2" "$scratch/3" <<'PYTHON'
import csv, json, sys
from xml.etree import ElementTree
from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader

for folder in sys.argv[1:]:
    assert json.load(open(f"{folder}/summary.json"))["fields"] == 2
    entries = list(ElementTree.parse(f"{folder}/fields.pvd").iter("DataSet"))
    assert [float(entry.get("timestep")) for entry in entries] == [0, 0.25]
    for entry in entries:
        path, time = f"{folder}/{entry.get('file')}", float(entry.get("timestep"))
        reader = vtkXMLRectilinearGridReader()
        reader.SetFileName(path)
        reader.Update()
        grid, rows = reader.GetOutput(), list(csv.DictReader(open(path[:-3] + "csv")))
        array = grid.GetCellData().GetArray
        assert grid.GetNumberOfCells() == len(rows) > 0
        assert grid.GetFieldData().GetArray("TimeValue").GetValue(0) == time
        for i, row in enumerate(rows):
            box = grid.GetCell(i).GetBounds()
            seen = {axis: (box[2 * k] + box[2 * k + 1]) / 2 for k, axis in enumerate("xyz")}
            seen.update(head=array("head").GetValue(i), theta=array("theta").GetValue(i))
            assert all(abs(seen[name] - float(row.get(name, 0))) < 1e-11 for name in seen), (path, row)
            assert array("soil").GetValue(i) == (seen["z"] > -0.1) and array("strip").GetValue(i) == (seen["x"] > 2)
            assert time == 0 or all(abs(a - b) < 1e-5 for a, b in zip(array("flux").GetTuple(i), (0, 0, -2)))
PYTHON

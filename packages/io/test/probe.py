"""Opens files with VTK's own readers. Takes [{file, cells}] on standard input and prints what VTK finds, as JSON."""

import json
import sys

from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader


def arrays(data):
    return {data.GetArrayName(i): data.GetArray(i) for i in range(data.GetNumberOfArrays())}


def evaluate(grid, index, parametric):
    """The place and the fields' values at a cell's parametric point, by VTK's shape functions."""
    cell = grid.GetCell(index)
    place, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(reference(0), parametric, place, weights)
    values = {name: array.GetTuple(index) for name, array in arrays(grid.GetCellData()).items()}
    for name, array in arrays(grid.GetPointData()).items():
        values[name] = [sum(w * array.GetComponent(cell.GetPointId(i), c) for i, w in enumerate(weights))
                        for c in range(array.GetNumberOfComponents())]
    return place, values


def orientation(grid, index, parametric, place):
    rows = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
    for axis in range(grid.GetCell(index).GetCellDimension()):
        moved = evaluate(grid, index, [x + 1e-3 * (i == axis) for i, x in enumerate(parametric)])[0]
        rows[axis] = [a - b for a, b in zip(moved, place)]
    a, b, c = rows
    return sum(a[i] * (b[i - 2] * c[i - 1] - b[i - 1] * c[i - 2]) for i in range(3))


def volume(grid, index):
    """Signed, as ParaView's Integrate Variables takes it. Cells of high order are slow, and are left out."""
    cell = grid.GetCell(index)
    if cell.GetNumberOfPoints() > 27:
        return 0
    alone, sizes = vtkUnstructuredGrid(), vtkCellSizeFilter()
    alone.SetPoints(grid.GetPoints())
    alone.InsertNextCell(cell.GetCellType(), cell.GetPointIds())
    sizes.SetInputData(alone)
    sizes.Update()
    return sizes.GetOutput().GetCellData().GetArray("Volume").GetValue(0)


def inspect(file, cells):
    reader = vtkXMLPUnstructuredGridReader() if file.endswith(".pvtu") else vtkXMLUnstructuredGridReader()
    reader.SetFileName(file)
    reader.Update()
    grid = reader.GetOutput()
    probes = []
    for index in cells:
        for parametric in ([0.21, 0.33, 0.17], [0.62, 0.07, 0.25]):
            place, values = evaluate(grid, index, parametric)
            probes.append({"cell": index, "type": grid.GetCellType(index), "place": place, "values": values,
                           "volume": volume(grid, index), "positive": orientation(grid, index, parametric, place) > 0})
    return {"cells": grid.GetNumberOfCells(), "points": grid.GetNumberOfPoints(), "probes": probes,
            "pointData": list(arrays(grid.GetPointData())), "cellData": list(arrays(grid.GetCellData()))}


print(json.dumps([inspect(**request) for request in json.load(sys.stdin)]))

"""Prints what OPM's parser makes of each deck in a JSON list on standard input."""
import json
import sys

from opm.io.ecl_state import EclipseState
from opm.io.parser import Parser

parser = Parser()
results = []
for text in json.load(sys.stdin):
    state = EclipseState(parser.parse_string(text))
    arrays, grid = state.field_props(), state.grid()
    results.append({
        "arrays": {name: arrays[name].tolist() for name in ("PERMX", "PERMY", "PERMZ", "NTG")},
        "volume": sum(grid.getCellVolume(cell) for cell in range(grid.cartesianSize)),
    })
print(json.dumps(results))

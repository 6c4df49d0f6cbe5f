"""Poisson's equation or elasticity on a unit cube that is held at x = 0, in FEniCSx with algebraic multigrid.

python3 forms.py poisson|elasticity hexahedron|tetrahedron DIVISIONS
"""

import json
import sys
import time

import numpy as np
import ufl
from dolfinx import fem, la, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

PRECONDITIONERS = {
    "poisson": {
        "pc_type": "hypre",
        "pc_hypre_boomeramg_strong_threshold": 0.25,
        "pc_hypre_boomeramg_coarsen_type": "HMIS",
        "pc_hypre_boomeramg_interp_type": "ext+i",
        "pc_hypre_boomeramg_P_max": 4,
        "pc_hypre_boomeramg_agg_nl": 1,
    },
    "elasticity": {"pc_type": "gamg", "pc_gamg_coarse_eq_limit": 1000, "mg_levels_pc_type": "jacobi"},
}


def rigid_body_modes(space):
    x, y, z = space.tabulate_dof_coordinates()[: space.dofmap.index_map.size_local].T
    zero, one = np.zeros_like(x), np.ones_like(x)
    modes = [(one, zero, zero), (zero, one, zero), (zero, zero, one), (-y, x, zero), (z, zero, -x), (zero, -z, y)]
    vectors = [la.create_petsc_vector(space.dofmap.index_map, 3) for _ in modes]
    for vector, mode in zip(vectors, modes):
        vector.array[:] = np.column_stack(mode).ravel()
    la.orthonormalize(vectors)
    return PETSc.NullSpace().create(vectors=vectors)


def main(problem, cell, divisions):
    comm = MPI.COMM_WORLD
    cube = mesh.create_unit_cube(comm, *[int(divisions)] * 3, getattr(mesh.CellType, cell), mesh.GhostMode.none)
    is_solid = problem == "elasticity"
    space = (fem.VectorFunctionSpace if is_solid else fem.FunctionSpace)(cube, ("Lagrange", 1))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    dx = ufl.dx(degree=2) if cell == "hexahedron" else ufl.dx
    if is_solid:
        energy = 2 * ufl.inner(ufl.sym(ufl.grad(u)), ufl.sym(ufl.grad(v))) + 1.5 * ufl.div(u) * ufl.div(v)
    else:
        energy = ufl.inner(ufl.grad(u), ufl.grad(v))
    compiler = {"cffi_extra_compile_args": ["-O3", "-march=native"]}
    bilinear, linear = (fem.form(form * dx, jit_params=compiler) for form in (energy, v[2] if is_solid else v))
    held = fem.locate_dofs_geometrical(space, lambda x: np.isclose(x[0], 0))
    conditions = [fem.dirichletbc(np.zeros(3) if is_solid else PETSc.ScalarType(0), held, space)]
    solution = fem.Function(space)
    options = PETSc.Options()
    method = {"ksp_type": "cg", "ksp_rtol": 1e-8, "ksp_norm_type": "unpreconditioned"}
    for name, value in {**method, **PRECONDITIONERS[problem]}.items():
        options[name] = value

    comm.barrier()
    start = time.perf_counter()
    matrix = petsc.assemble_matrix(bilinear, bcs=conditions)
    matrix.assemble()
    matrix.setOption(PETSc.Mat.Option.SPD, True)
    load = petsc.assemble_vector(linear)
    load.ghostUpdate(addv=PETSc.InsertMode.ADD, mode=PETSc.ScatterMode.REVERSE)
    petsc.set_bc(load, conditions)
    if is_solid:
        matrix.setNearNullSpace(rigid_body_modes(space))
    solver = PETSc.KSP().create(comm)
    solver.setOperators(matrix)
    solver.setFromOptions()
    solver.solve(load, solution.vector)
    seconds = comm.allreduce(time.perf_counter() - start, MPI.MAX)

    if solver.getConvergedReason() <= 0:
        sys.exit("The solver did not converge")
    work = load.dot(solution.vector)
    if comm.rank == 0:
        print(json.dumps({"seconds": seconds, "unknowns": load.getSize(), "iterations": solver.its, "work": work}))


main(*sys.argv[1:])

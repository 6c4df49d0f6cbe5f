"""The stabilized mixed DPP forms of docs/methods/mixed.md in UFL, with the pressure equations negated for symmetry."""

import numpy as np
import ufl
from dolfinx import fem, mesh as dmesh
from ufl import avg, div, dot, grad, jump

from expression import compile_expression

NETWORKS = ("macro", "micro")


class Model:
    def __init__(self, case, domain):
        self.case, self.domain, mesh = case, domain, domain.mesh
        self.dim = mesh.topology.dim
        method = {"family": "dg", "order": 1, "velocityPenalty": 10, "pressurePenalty": 1, **case.get("method", {})}
        order = method["order"]
        orders = order if isinstance(order, dict) else dict.fromkeys(("u1", "p1", "u2", "p2"), order)
        self.method, self.degree = method, max(orders.values())
        tensor = mesh.ufl_cell().cellname() in ("quadrilateral", "hexahedron")
        family = "Lagrange" if method["family"] == "cg" else "DQ" if tensor else "DG"
        self.space = fem.FunctionSpace(mesh, ufl.MixedElement([
            (ufl.VectorElement if name[0] == "u" else ufl.FiniteElement)(family, mesh.ufl_cell(), orders[name])
            for name in ("u1", "p1", "u2", "p2")]))

        self.tag = {"rest": 0} | {name: i + 1 for i, name in enumerate(sorted(self.named() - {"rest"}))}
        facets = dmesh.exterior_facet_indices(mesh.topology)
        marks = np.zeros(len(facets), np.int32)
        for name in self.named() - {"rest"}:
            marks[np.isin(facets, domain.boundaries[name])] = self.tag[name]
        self.marks = dmesh.meshtags(mesh, self.dim - 1, facets, marks + 1000)
        self.n = ufl.FacetNormal(mesh)

        x = ufl.SpatialCoordinate(mesh)
        self.names = self.scope(x)
        self.inside = self.scope(x + 1e-10 * (domain.centre - x))
        self.viscosity = self.coefficient(case["viscosity"])
        self.exchange = self.coefficient(case["transfer"]) / self.viscosity
        self.mobility = [self.permeability(case[net]["permeability"]) / self.viscosity for net in NETWORKS]

    def named(self):
        return {name for net in NETWORKS for name in self.case[net].get("boundary", {})}

    def scope(self, x):
        names = dict(zip("xyz", x))
        for name, source in self.case.get("parameters", {}).items():
            names[name] = compile_expression(source, names)
        return names

    def data(self, source):
        return compile_expression(source, self.names)

    def coefficient(self, source):
        if not isinstance(source, dict):
            return compile_expression(source, self.inside)
        field = fem.Function(self.domain.size.function_space)
        if "grdecl" in source:
            field.x.array[field.function_space.dofmap.list.array] = self.domain.sample_grid(source)
        for region, value in source.get("regions", {}).items():
            field.x.array[field.function_space.dofmap.list.array[self.domain.regions[region]]] = float(value)
        return field

    def permeability(self, source):
        if isinstance(source, list):
            return ufl.as_matrix([[self.coefficient(entry) for entry in row] for row in source])
        return self.coefficient(source) * ufl.Identity(self.dim)

    def measures(self, degree):
        options = {"domain": self.domain.mesh, "metadata": {"quadrature_degree": degree}}
        ds = ufl.Measure("ds", subdomain_data=self.marks, **options)
        return ufl.Measure("dx", **options), ufl.Measure("dS", **options), lambda tag: ds(1000 + tag)

    def conditions(self, net):
        """Each boundary part's tag with its condition; a part without one is impermeable."""
        given = self.case[net].get("boundary", {})
        rest = given.get("rest", {"normalVelocity": 0})
        return [(tag, given.get(name, rest)) for name, tag in self.tag.items()]

    def has_pressure_boundary(self):
        return any("pressure" in c for net in NETWORKS for _, c in self.conditions(net))

    def forms(self, extra_degree):
        trial, test = ufl.TrialFunctions(self.space), ufl.TestFunctions(self.space)
        dx, dS, ds = self.measures(2 * self.degree + extra_degree)
        dx_data, _, ds_data = self.measures(2 * self.degree + 8)
        n, h = self.n, avg(self.domain.size)
        zero = fem.Constant(self.domain.mesh, 0.0)
        force = ufl.as_vector([self.data(b) + zero for b in self.case.get("bodyForce", [0] * self.dim)])
        a = -(test[1] - test[3]) * self.exchange * (trial[1] - trial[3]) * dx
        load = 0
        for i, net in enumerate(NETWORKS):
            (u, p), (w, q) = trial[2 * i:2 * i + 2], test[2 * i:2 * i + 2]
            q = -q
            mobility = self.mobility[i]
            drag = ufl.inv(mobility)
            adjoint = drag * w - grad(q)
            a += (dot(w, drag * u) - div(w) * p + q * div(u) - dot(adjoint, u + mobility * grad(p)) / 2) * dx
            load += (dot(w, force) - dot(adjoint, mobility * force) / 2) * dx_data
            if "source" in self.case[net]:
                load += q * self.coefficient(self.case[net]["source"]) * dx_data
            if self.method["family"] == "dg":
                normal = dot(n, mobility * n)
                a += (jump(w, n) * avg(p) - avg(q) * jump(u, n)) * dS
                a += self.method["velocityPenalty"] * h * avg(1 / normal) * jump(w, n) * jump(u, n) * dS
                a += self.method["pressurePenalty"] / h * avg(normal) * jump(q) * jump(p) * dS
            for tag, condition in self.conditions(net):
                if "pressure" in condition:
                    load -= dot(w, n) * self.data(condition["pressure"]) * ds_data(tag)
                else:
                    a += (dot(w, n) * p - q * dot(u, n)) * ds(tag)
                    if condition["normalVelocity"] != 0:
                        load -= q * self.data(condition["normalVelocity"]) * ds_data(tag)
        return a, load

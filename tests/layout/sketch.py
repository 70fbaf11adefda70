"""Geometries drawn directly, without OpenSees, and short ways to resolve them."""

from itertools import pairwise, product

from fsopensees.layout import resolve
from fsopensees.opensees.model import Element, Geometry
from fsopensees.study.schema import Study


class Sketch:
    """Nodes go by their coordinates. Unless told otherwise, the last axis is up."""

    def __init__(self):
        self.nodes, self.elements, self.fixed, self.ties, self.masses = {}, {}, {}, [], {}
        self._tags = {}

    def new(self, *point):
        tag = len(self.nodes) + 1
        self.nodes[tag] = tuple(map(float, point))
        return tag

    def at(self, *point):
        key = tuple(round(value, 9) for value in point)
        if key not in self._tags:
            self._tags[key] = self.new(*key)
        return self._tags[key]

    def join(self, *nodes, kind="ElasticBeam2d"):
        self.elements[len(self.elements) + 1] = Element(kind, nodes)

    def member(self, start, end, cuts=1, kind="ElasticBeam2d", mass=0.0):
        points = [[a + (b - a) * i / cuts for a, b in zip(start, end, strict=True)] for i in range(cuts + 1)]
        for first, second in pairwise(self.at(*point) for point in points):
            self.join(first, second, kind=kind)
            for node in (first, second) if mass else ():
                self.weigh(node, mass / cuts / 2)

    def weigh(self, node, mass):
        self.masses[node] = (self.masses.get(node, (0.0,))[0] + mass,) * len(self.nodes[node])

    def fix(self, node, pinned=False):
        ndm = len(self.nodes[node])
        self.fixed[node] = tuple(range(ndm if pinned else (1, 3, 6)[ndm - 1]))

    def hinge(self, node, tied=True):
        """A duplicate of the node, on a spring."""
        twin = self.new(*self.nodes[node])
        self.join(node, twin, kind="ZeroLength")
        self.ties += [(node, twin)] * tied
        return twin

    def story(self, plan, low, high, cuts=1, mass=10.0, member_mass=0.0):
        """Columns at the given places in plan, and beams between neighbours along each axis."""
        plan = [place if isinstance(place, tuple) else (place,) for place in plan]
        for place in plan:
            self.member((*place, low), (*place, high), cuts, mass=member_mass)
            self.weigh(self.at(*place, high), mass)
            if low == 0:
                self.fix(self.at(*place, 0))
            for axis in range(len(place)):
                line = [p for p in plan if p[:axis] + p[axis + 1 :] == place[:axis] + place[axis + 1 :]]
                if ahead := [p for p in line if p > place]:
                    self.member((*place, high), (*min(ahead), high), cuts, mass=member_mass)
        return self

    def diaphragm(self, master, plan, level):
        node = self.new(*master)
        self.weigh(node, 100.0)
        self.ties += [(node, self.at(*place, level)) for place in plan]
        return node

    @property
    def geometry(self):
        return Geometry(self.nodes, self.elements, self.fixed, tuple(self.ties), self.masses)


def frame(plan=(0, 6, 12), levels=(0, 4, 7, 10), **options):
    sketch = Sketch()
    for low, high in pairwise(levels):
        sketch.story(plan, low, high, **options)
    return sketch


def grid(xs, ys):
    return list(product(xs, ys))


def study(direction=(), units="kN-m", vertical=None, **tables):
    model = {"units": units, "vertical": vertical}
    defaults = {"drifts": {"limit_ratio": 0.01}, "dampers": {"c_max": 1000}}
    return Study.model_validate({"model": model, "records": {"direction": direction}} | defaults | tables)


def found(sketch, direction=(), **options):
    return resolve(study(direction, **options), sketch.geometry)


def places(entries, model):
    """Each entry's name, with the coordinates of its two nodes."""
    return {entry.name: tuple(model.nodes[node] for node in entry.nodes) for entry in entries}


def drifts(sketch, direction=(), **options):
    return places(found(sketch, direction, **options).study.drifts.list, sketch)


def dampers(sketch, direction=(), **options):
    return places(found(sketch, direction, **options).study.dampers.list, sketch)

"""Random problems, written in random layouts, orders and headings, with what they really say."""

import math
from dataclasses import dataclass, field
from pathlib import Path

HEADINGS = {
    "site": ["site", "Depot", "facility", "Warehouse", "origin", "Standort", "FROM"],
    "customer": ["customer", "Shop", "client", "destination", "Kunde", "TO"],
    "name": ["name", "City", "Label", "NAME"],
    "id": ["id", "No.", "Code"],
    "fixed_cost": ["fixed cost", "Opening Cost (EUR)", "setup_cost", "Fixkosten", "rent"],
    "demand": ["demand", "Annual demand", "Bedarf", "DEMAND (t)"],
    "capacity": ["capacity", "Kapazität", "Max. capacity"],
    "latitude": ["lat", "Latitude", "LAT_DD"],
    "longitude": ["lon", "Longitude", "lng"],
    "x": ["x", "X coord", "easting"],
    "y": ["y", "Y coord", "northing"],
    "cost": ["cost", "Transport cost", "Kosten"],
    "distance": ["distance", "km", "Dist"],
    "lon_lat": ["geometry", "WKT", "shape"],
    "": ["notes", "Region", "manager"],
}
STRANGE = ["Obolus", "Vekt", "qq", "Wert", "col_A", "Zahl", "Tiefe", "uusi", "Hinta", "Paikka"]
# These say something else than the column holds, so only a statement can put them right.
MISLEADING = ["total", "lat", "cost", "name", "7", "#", "status", "demand", "site", "x", "notes"]
TOWNS = ["Alder", "Birch", "Cedar", "Dunmere", "Elm", "Fenby", "Gorse", "Holly", "Ivel", "Juniper",
         "Kelder", "St. Lark", "Nîmes", "O'Marl"]
LAYOUTS = ["sites-as-rows", "customers-as-rows", "places", "two lists of places", "list",
           "sites and a list", "sites and a matrix"]


@dataclass
class Case:
    fixed: list
    service: list
    arguments: list = field(default_factory=list)
    """The files, and the options that supply what no file has."""
    statements: list = field(default_factory=list)
    """The layout, and the role of every column."""
    files: dict = field(default_factory=dict)

    def write(self):
        for name, text in self.files.items():
            Path(name).write_text(text)


def haversine(site, customer):
    north, east, up, right = map(math.radians, [*site, *customer])
    square = (math.sin((up - north) / 2) ** 2
              + math.cos(north) * math.cos(up) * math.sin((right - east) / 2) ** 2)
    return round(2 * 6371 * math.asin(math.sqrt(square)), 3)


class Writer:
    """With `oddness` 0 all headings are usual, with 1 one is strange, and with 2 any may lie."""

    def __init__(self, random, oddness):
        self.random, self.oddness = random, oddness
        self.strange_role = random.choice(list(HEADINGS)) if oddness == 1 else None
        self.unused = random.sample(STRANGE, len(STRANGE)) + random.sample(MISLEADING, 4)
        n, m = random.randint(2, 5), random.randint(3, 6)
        towns = random.sample(TOWNS, n + m)
        numbered = random.random() < 0.25
        self.sites = list(range(101, 101 + n)) if numbered else towns[:n]
        self.customers = list(range(1, 1 + m)) if numbered else towns[n:]
        quarters = random.choice([1, 4])
        self.costs = [[random.randint(10 * quarters, 99 * quarters) / quarters for _ in range(m)]
                      for _ in range(n)]
        self.demands = random.sample(range(2, 40), m) if random.random() < 0.5 else None
        self.has_fixed = random.random() < 0.75
        fixed = random.sample(range(100, 300), n) if self.has_fixed else [50] * n
        self.case = Case(fixed, self.weighed(self.costs))
        if not self.has_fixed:
            self.case.arguments += ["--fixed-cost", "50"]

    def maybe(self):
        return self.random.random() < 0.3

    def weighed(self, costs):
        return [[cost * demand for cost, demand in zip(row, self.demands or [1] * len(row))]
                for row in costs]

    def heading(self, role):
        if self.oddness == 2 and self.unused and self.random.random() < 0.7:
            return self.unused.pop(self.random.randrange(len(self.unused)))
        if role == self.strange_role:
            return self.unused.pop(0)
        return self.random.choice(HEADINGS[role])

    def column(self, role, values, like=None):
        return role, self.heading(like or role), list(values)

    def site_columns(self):
        n = len(self.sites)
        fixed = [self.column("fixed_cost", self.case.fixed)] * self.has_fixed
        if self.maybe():
            return [*fixed, self.column("capacity", self.random.sample(range(900, 999), n))]
        return fixed

    def extras(self, count):
        texts = [f"{self.random.choice(['north', 'south'])} side" for _ in range(count)]
        return ([self.column("id", range(1, count + 1))] if self.maybe() else []) + (
            [self.column("", texts)] if self.maybe() else [])

    def save(self, option, labels, others, places=(), last_rows=()):
        """`places` are a matrix's columns of costs, which keep their order."""
        columns = [labels, *others]
        if self.random.random() < 0.5:
            self.random.shuffle(columns)
        cut = self.random.choice([1, len(columns)])
        if places and self.random.random() < 0.7:
            columns.sort(key=lambda column: column is not labels)
        columns[cut:cut] = places
        rows = [[heading for _, heading, _ in columns], *zip(*(values for _, _, values in columns))]
        title = ["Plan for the spring"] * (len(columns) > 1 and self.maybe())
        prefix = option and option + ":"
        for role, heading, values in last_rows:
            given = {id(labels): heading, **dict(zip(map(id, places), values))}
            rows.append([given.get(id(each), "") for each in columns])
            self.case.statements += ["--column", f"{role}={prefix}line:{len(title) + len(rows)}"]
        delimiter = self.random.choice(",;\t")
        mark = "," if delimiter == ";" and self.maybe() else "."
        lines = [delimiter.join(f"{cell:g}".replace(".", mark) if isinstance(cell, float)
                                else str(cell) for cell in row) for row in rows]
        name = f"{option or 'main'}.csv"
        self.case.files[name] = "\n".join(title + lines) + "\n"
        self.case.arguments += [f"--{option}", name] if option else [name]
        self.case.statements += ["--header", f"{prefix}{len(title) + 1}"]
        for number, (role, _, _) in enumerate(columns, start=1):
            address = f"{prefix}column:{number}"
            self.case.statements += ["--column", f"{role}={address}"] if role else [
                "--ignore", address]

    def matrix(self, turned, option=""):
        # Nothing could tell a row of demands under a strange heading from a row of costs.
        self.strange_role = "name" if self.strange_role == "demand" else self.strange_role
        demands = [self.column("demand", self.demands)] if self.demands else []
        if demands:
            self.case.arguments += ["--costs-are", "per-unit"]
        self.case.statements += ["--layout", "customers-as-rows" if turned else "sites-as-rows"]
        facts = [] if option else self.site_columns()
        if turned:
            self.save(option, self.column("name", self.customers, "customer"),
                      demands + self.extras(len(self.customers)),
                      [("site", *each) for each in zip(self.sites, self.costs)], facts)
        else:
            self.save(option, self.column("name", self.sites, "site"),
                      facts + self.extras(len(self.sites)),
                      [("customer", *each) for each in zip(self.customers, zip(*self.costs))],
                      demands)

    def pairs(self, option=""):
        pairs = [(i, j) for i in range(len(self.sites)) for j in range(len(self.customers))]
        rest = pairs[len(self.customers):]
        # Places are numbered as they first appear, so the first site's pairs stay first.
        rest.sort(key=lambda pair: (pair[1] > 0, pair[0] if pair[1] == 0 else self.random.random()))
        pairs[len(self.customers):] = rest
        role = "distance" if self.demands or self.maybe() else "cost"
        others = [self.column("customer", (self.customers[j] for _, j in pairs)),
                  self.column(role, (self.costs[i][j] for i, j in pairs))]
        if self.demands:
            others.append(self.column("demand", (self.demands[j] for _, j in pairs)))
        if self.has_fixed and not option:
            others.append(self.column("fixed_cost", (self.case.fixed[i] for i, _ in pairs)))
        self.case.statements += ["--layout", "list"]
        self.save(option, self.column("site", (self.sites[i] for i, _ in pairs)), others)

    def places(self, in_two_files):
        n, m = len(self.sites), len(self.customers)
        kind = self.random.choice(["globe", "plane", "cell"])
        points = [(self.random.randint(4000, 6000) / 100 + 0.0025,
                   self.random.randint(-900, 2900) / 100 + 0.0075) for _ in range(n + m)]
        points = [(round(north, 4), round(east, 4)) for north, east in points]
        if not in_two_files:
            self.customers, points[n:] = self.sites, points[:n]
            self.demands = self.demands and self.random.sample(range(2, 40), n)
        distance = math.dist if kind == "plane" else haversine
        self.case.service = self.weighed([[distance(site, customer) for customer in points[n:]]
                                          for site in points[:n]])

        def coordinates(chosen):
            if kind == "cell":
                return [self.column("lon_lat", (f"POINT ({x} {y})" for y, x in chosen))]
            roles = ["latitude", "longitude"] if kind == "globe" else ["y", "x"]
            return [self.column(role, values) for role, values in zip(roles, zip(*chosen))]

        demands = [self.column("demand", self.demands)] if self.demands else []
        self.case.statements += ["--layout", "places"]
        self.save("", self.column("name", self.sites), coordinates(points[:n]) + self.site_columns()
                  + self.extras(n) + demands * (not in_two_files))
        if in_two_files:
            self.save("customers", self.column("name", self.customers),
                      coordinates(points[n:]) + demands + self.extras(m))


def random_case(random, layout, oddness):
    writer = Writer(random, oddness)
    if layout.startswith("sites and"):
        writer.save("", writer.column("name", writer.sites, "site"),
                    writer.site_columns() + writer.extras(len(writer.sites)))
    if layout == "sites and a matrix":
        writer.matrix(writer.maybe(), "costs")
    elif layout.endswith("-as-rows"):
        writer.matrix(layout == "customers-as-rows")
    elif layout.endswith("list"):
        writer.pairs("" if layout == "list" else "costs")
    else:
        writer.places(layout != "places")
    return writer.case

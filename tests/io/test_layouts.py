"""Problems as people keep them: what is read, what is refused, and what is said about it."""

import bz2
import gzip
import json
import resource
from pathlib import Path

import pytest

from command import UFLAB, config, costs_of, error_of, table, uflab

FIXED = [40, 55, 35]
SERVICE = [[12, 30, 41, 26], [33, 11, 14, 39], [28, 31, 37, 13]]
PLAIN = "site,fixed cost,a,b,c,d\nX,40,12,30,41,26\nY,55,33,11,14,39\nZ,35,28,31,37,13\n"
PAIRS = [(site, customer, cost) for site, row in zip("XYZ", SERVICE)
         for customer, cost in zip("abcd", row)]
LANES = "from,to,cost\n" + "".join(f"{s},{c},{cost}\n" for s, c, cost in PAIRS)
DEPOTS = "depot,fixed cost\nX,40\nY,55\nZ,35\n"
PLACES = "name,lat,lon,demand,fixed cost\nX,48.1,11.6,7,100\nY,52.5,13.4,9,\nZ,50.9,6.9,,90\n"


def write(text, name="input.txt"):
    Path(name).write_text(text)
    return name


def arranged(*columns, turned=False):
    """PLAIN's columns by number, and new ones as "heading,cell,cell,cell"."""
    plain = list(zip(*(line.split(",") for line in PLAIN.splitlines())))
    chosen = [plain[each] if isinstance(each, int) else each.split(",") for each in columns]
    return "".join(",".join(row) + "\n" for row in (chosen if turned else zip(*chosen)))


def numbers(text, *options):
    return costs_of(write(text), *options)


@pytest.mark.parametrize("text, options", [
    (arranged(0, 2, 3, 4, 5, 1), ""),
    (arranged(2, 3, 1, 0, 4, 5), ""),
    (arranged(1, 2, 3, 4, 5), ""),
    (arranged(2, 3, 4, 5, 1), ""),
    (arranged("id,7,8,9", 0, 1, 2, 3, 4, 5), ""),
    (arranged(",0,1,2", 0, 1, 2, 3, 4, 5), ""),
    (arranged("Lager,101,205,307", "Fixkosten (€),40,55,35", 2, 3, 4, 5), ""),
    (arranged(0, 1, 2, "Notes,old,,12", 3, 4, 5, "owner,Kim,Lee,Max"), ""),
    (arranged(0, "OpeningCost_EUR,40,55,35", "1,12,33,28", "2,30,11,31", 4, 5), ""),
    (arranged(0, 1, "w,12,33,28", "x,30,11,31", "y,41,14,37", "f,26,39,13"), ""),
    (arranged(0, 1, "Town,12,33,28", "Shop,30,11,31", "ID,41,14,37", 5), ""),
    (arranged("customer,X,Y,Z", 2, 3, 4, 5, 1, turned=True), ""),
    (arranged(",1,2,3", 1, 2, 3, 4, 5, turned=True), ""),
    ("Plan, spring, by road, in euros\n" + arranged("shop,X,Y,Z", 2, 1, 3, 4, 5, turned=True), ""),
    (arranged("type,depot,plant,hub", 0, 1, 2, 3, 4, 5), ""),
    (arranged("Location,Depot,Plant,Hub", 1, 2, 3, 4, 5), ""),
    (arranged(",Warehouse,Y,Z", 2, 3, 4, 5, 1), ""),
    (arranged("City,Depot,Y,Z", 1, "1,12,33,28", "2,30,11,31", 4, 5), ""),
    (PLAIN.replace("\nX", "\ndemand,,2,3,4,5\nX"), "--costs-are total"),
    (arranged(",X,Y,Z", 1, "status,,,", 2, 3, 4, 5).replace("\nX", "\ndemand,,,2,3,4,5\nX"),
     "--costs-are total"),
    (arranged(0, "Fixpreis,40,55,35", 2, 3, 4, 5), ""),
    (arranged(0, "Monthly cost,40,55,35", 2, 3, 4, 5), ""),
    *((arranged(0, heading + ",40,55,35", 2, 3, 4, 5), "") for heading in [
        "Pacht", "Standortkosten", "store cost", "固定成本", "Постоянные затраты"]),
    (arranged(0, "Obolus,40,55,35", 2, 3, 4, 5), "--column fixed_cost=obolus"),
    (arranged(0, 1, "Area,12,33,28", 3, 4, "Long,26,39,13"), ""),
    *((arranged(0, 1, 2, heading + ",30,11,31", 4, 5), "") for heading in [
        "SIZE", "Rent", "Open", "Lat", "Cost", "Address"]),
    (PLAIN.replace("a,b,c,d", ",".join(f"demand point {k}" for k in range(4))), ""),
    (arranged(0, 1, "Capacity,9,9,9", 2, 3, 4, 5), "--ignore Capacity"),
    (arranged(0, 1, "Max. capacity [t],9,9,9", 2, 3, 4, 5), ""),
    (arranged(0, 1, 2, 3, 4, 5, "Мощность,30,11,31"), ""),
    (arranged(0, 1, "Supply,12,33,28", 3, 4, 5), "--column customer=Supply"),
    (PLAIN + "Demand,,2,3,4,5\n", "--costs-are total"),
    (PLAIN + "Total,130,73,72,92,78\n", "--ignore total"),
    ("3 4 9 40 9 55 9 35 1 12 33 28 1 30 11 31 1 41 14 37 1 26 39 13", ""),
    ("3 4\n9 40 9 55 9\n35 1 12 33 28\n1 30 11 31 1\n41 14 37 1 26\n39 13\n", ""),
    ("3 4\n9 40\n9 55\n9 35\n1 12 33 28\n2 30 11 31\n3 41 14 37\n2 26 39 13\n", ""),
    ("3 4\n9 40\n9 55\n9 35\n1 2 3 2\n12 30 41 26\n33 11 14 39\n28 31 37 13\n",
     "--layout site-major"),
    ("c made up\np 4 3\nf 3 35\nf 1 40\nf 2 55\n" + "".join(
        f"a {'abcd'.index(c) + 1} {'XYZ'.index(s) + 1} {cost}\n" for s, c, cost in PAIRS), ""),
    ("cost,customer,fixed cost,site\n" + "".join(
        f"{cost},{c},{FIXED['XYZ'.index(s)]},{s}\n" for s, c, cost in PAIRS), ""),
])
def test_one_problem_in_many_layouts(text, options):
    assert numbers(text, *options.split()) == (FIXED, SERVICE)


@pytest.mark.parametrize("costs", [
    LANES, LANES.replace(",", ";"), LANES.replace("X,", "007,").replace("Y,", "7,").replace(
        "Z,", "07,"),
    arranged(",X,Y,Z", 2, 3, 4, 5), arranged(",X,Y,Z", 2, 3, 4, 5, turned=True),
])
def test_costs_in_a_file_of_their_own(costs):
    depots = "id,name,rent\n007,X,40\n7,Y,55\n07,Z,35\n"
    assert numbers(depots, "--costs", write(costs, "costs.csv")) == (FIXED, SERVICE)


def test_demands_and_the_rate_multiply_without_noise():
    weighed = [[round(cost * demand * 0.1, 9) for cost, demand in zip(row, [2, 3, 4, 5])]
               for row in SERVICE]
    per_unit = ["--costs-are", "per-unit", "--rate", 0.1]
    assert numbers(PLAIN + "demand,0,2,3,4,5\n", *per_unit) == (FIXED, weighed)
    turned = arranged("customer,X,Y,Z", 2, 3, 4, 5, 1, turned=True).splitlines()
    with_column = "".join(f"{row},{demand}\n"
                          for row, demand in zip(turned, ["demand", 2, 3, 4, 5, ""]))
    assert numbers(with_column, *per_unit) == (FIXED, weighed)
    files = ["--customers", write("shop,demand\na,2\nb,3\nc,4\nd,5\n", "shops.csv"),
             "--costs", write(LANES.replace("cost", "km"), "lanes.csv")]
    assert numbers(DEPOTS, *files, "--rate", 0.1) == (FIXED, weighed)


def test_a_pair_that_is_not_listed_cannot_be_used():
    lanes = write(LANES.replace("Y,b,11\n", ""), "lanes.csv")
    assert numbers(DEPOTS, "--costs", lanes)[1][1] == [33, float("inf"), 14, 39]


@pytest.mark.parametrize("kind, section, first_row", [
    ("EUC_2D", "NODE_COORD_SECTION\n1 0 0\n3 -1.5 2.1\n2 30 40.4", [0, 50, 3]),
    ("CEIL_2D", "NODE_COORD_SECTION\n1 0 0\n2 30 40.4\n3 3 4", [0, 51, 5]),
    ("ATT", "NODE_COORD_SECTION\n1 6734 1453\n2 2233 10\n3 5530 1424", [0, 1495, 381]),
    ("GEO", "NODE_COORD_SECTION\n1 16.47 96.10\n2 16.47 94.44\n3 20.09 92.54", [0, 153, 510]),
    ("MAN_2D", "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1 1\nDEMAND_SECTION\n1 0\n2 2\n3 5\n"
     "DEPOT_SECTION\n1\n-1", [0, 14, 10]),
    ("EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW", "EDGE_WEIGHT_SECTION\n4 5\n6", [0, 4, 5]),
    ("EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_DIAG_ROW", "EDGE_WEIGHT_SECTION\n0 4 0 5 6 0", [0, 4, 5]),
    ("EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX", "EDGE_WEIGHT_SECTION\n99 4 5 1 99 2 3 6 99",
     [0, 4, 5]),
])
def test_tsplib_distances(kind, section, first_row):
    text = f"COMMENT : a, b; c\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : {kind}\n{section}\nEOF\n"
    fixed, service = numbers(text, "--fixed-cost", 60)
    assert fixed == [60] * 3 and service[0] == first_row


@pytest.mark.parametrize("text, options, cause", [
    (arranged(0, "Obolus,40,55,35", 2, 3), "", "--column fixed_cost=Obolus"),
    (arranged(0, "cost to a,12,33,28", "cost to b,30,11,31"), "", "the fixed costs are missing"),
    (arranged(0, "price,4,5,3", 2, 3), "", "--column fixed_cost=price"),
    (arranged(0, "freight,4,5,3", 2, 3), "", "--ignore freight"),
    (arranged(0, "production cost,4,5,3", 2, 3), "", "--ignore 'production cost'"),
    (arranged(0, 1, 2, "Area,900,700,800", 3, 4), "", "--ignore Area"),
    (arranged(0, 1, 2, 3, "Rent,30,11,31"), "", "seem to be the same thing"),
    (arranged(0, 1, 2, "Supply,30,11,31", 4), "", "--ignore Supply or --column customer=Supply"),
    (arranged(0, 1, 2, 3, "e,20 km,30 km,9 km"), "", "'20 km' is not a number"),
    (LANES.replace("cost", "cost per km"), "--fixed-cost 1", "is a rate"),
    (arranged(",1,2,3", "1,12,33,28", "2,30,11,31"), "", "--fixed-cost"),
    (LANES, "", "the fixed costs are missing"),
    (arranged(0, 1, "demand,1,2,3"), "", "no service costs"),
    (arranged(0, 1, "labour cost,9,8,7", 2, 3), "", "--ignore 'labour cost'"),
    (arranged(0, 1, "setup cost,9,8,7", 2, 3), "", "seem to be the same thing"),
    (arranged(0, 1, 2, "status,1,0,0"), "", "--ignore status"),
    (arranged(0, 1, "lat,1,2,3", "lon,1,2,3", 2, 3), "", "--layout places"),
    (PLAIN + "Demand,0,2,3,4,5\n", "", "--costs-are per-unit"),
    (PLAIN + "Total,130,73,72,92,78\n", "", ":5: the row 'Total'"),
    (arranged(0, 1, 2, "e,1e20,inf,1e30"), "", "no site can serve customer 'e'"),
    (PLAIN + "Units needed,0,22,23,24,25\n", "", "--costs-are per-unit"),
    ("name,x,y,w,fixed cost\nA,0,0,1,10\nB,3,4,5,20\n", "", "--layout places"),
    (LANES.replace("from,to,cost", "u,v,w"), "--fixed-cost 1", "--column site=u --column cost=w"),
    ("2 3\n40 55\n12 30 41\n33 11 14\n", "", "a size, fixed costs and a matrix"),
    (PLAIN, "--ignore e", "no column or row is called 'e'"),
    (PLAIN, "--column size=a", "ROLE=HEADING"),
    (PLAIN, "--open XX", "the nearest is 'X'"),
    (PLAIN, "--open X --closed X", "also open"),
    (PLAIN, "--closed X,Y,Z", "no site that may open can serve"),
    (PLAIN, "--format geojson", "needs coordinates"),
    (PLACES, "--map a.jpg", ".png, .pdf or .svg"),
    (PLACES.replace("52.5", "200"), "", ":3: the latitude '200' isn't between -90 and 90"),
    (PLACES.replace("11.6", "200").replace("6.9", "-7"), "", "above 180 on line 2"),
    (PLACES + "Total,51.5,31.9,16,190\n", "", ":5: the row 'Total' looks like a total"),
    (PLACES + "Total,,,16,\n", "", "in the row 'Total' and the column 'lat'"),
    ("site,lat,lon,fixed cost,name\n", "", "at least one site"),
    (PLACES.replace(",9,", ",-9,"), "", ":3: the demand '-9' is negative"),
    (PLACES.replace("lon", "east"), "", "--column longitude=east"),
    (LANES + "Y,b,3\n", "--fixed-cost 1", ":14: site 'Y' and customer 'b' are on line 7 too"),
    (DEPOTS.replace("Y", "Yew"), "--costs lanes.csv", "lanes.csv:6: there is no site 'Y'"),
    ("p 2 2\na 1 3 5\n", "", ":2: there is no site '3'"),
    ("DIMENSION: 3\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF\n", "", "too few numbers"),
    ("2 4\n9 40\n9 55\n1 2 3 2\n12 30 41 26\n33 11 14 39\n", "", "Holmberg's site-major layout"),
    ("2 3\n9 40\n9 55\n1 2 3\n12 30 41\n33 11 14\n", "", "Holmberg's site-major layout"),
    ("2 3\n9 9\n1 2 3\n40 55\n12 30 41\n33 11 14\n", "", "vectors by line"),
    ("2 2\n40 9 0 0\n55 9 3 4\n1 0 1\n2 3 3\n", "", "coordinates"),
    ("2 2\n40\n55\n1 1 12\n1 2 30\n2 1 33\n2 2 11\n", "", "a list of site, customer and cost"),
    ("X,40,12,30\nY,55,33,11\nZ,35,28,31\n", "", "a table with no header"),
    (json.dumps({"fixed": FIXED, "cost": SERVICE}), "", "looks like JSON. uflab reads"),
    (json.dumps({"fixed": FIXED, "cost": SERVICE}, indent=1), "", "looks like JSON"),
    ("param n := 3;\nparam f :=\n1 40\n2 55;\n", "", "AMPL"),
])
def test_refusals_say_what_to_do(text, options, cause):
    write(LANES, "lanes.csv")
    assert cause in error_of("solve", write(text), *options.split())


@pytest.mark.parametrize("text, notice", [
    (arranged(0, 1, "Fläche,900,700,800", 2, 3, 4, 5), "'Fläche' is read as a customer"),
    (arranged(0, 1, 2, 3, 4, 5, "vorhanden,1,0,0"), "--ignore vorhanden"),
    (PLAIN + "Stück,0,2,3,4,5\n", "'Stück' on line 5 has a fixed cost of 0"),
    (arranged(0, 1, 2, 3, 4, 5, "max output,20,30,25"), "--ignore 'max output'"),
    (arranged(0, 1, 2, 3, 4, "Address,26,39,13"), "no use is made of the column 'Address'"),
    (PLAIN.replace("a,b,c,d", "W,X,Y,Z"), "x and y are read as customers"),
    (PLAIN.replace("40", '"1,040"'), "read as a thousands separator"),
    (PLACES + "Summe,51.5,31.9,16,\n", "'Summe' looks like a total"),
    (PLACES.replace("demand", "Absatz"), "--column demand=Absatz"),
])
def test_doubts_are_said_and_stored(text, notice):
    assert notice in uflab("solve", write(text)).stderr
    uflab("run", config({"name": "exact"}, instances=["input.txt"]))
    assert notice in table("instances")["notices"][0]
    report = uflab("report", "results/trial.h5")
    assert notice in " ".join((report.stdout + report.stderr).split())


@pytest.mark.parametrize("text, options, notice", [
    (arranged(0, 1, "Area,12,33,28", 3, 4, 5), "", "'Area' is read as a customer"),
    (arranged(0, "Pacht,40,55,35", 2, 3), "", "'Pacht' is read as the fixed cost"),
    (arranged(0, 1, 2, 3, 4, 5, "u,60,80,70"), "", "'u' is read as a customer"),
    (arranged("Kennung,17,42,23", 0, 1, 2, 3, 4, 5), "", "'Kennung' is read as a customer"),
    (arranged(0, 1, "Q,20,30,25", "c1,12,33,28", "c2,30,11,31", "c3,41,14,37"), "",
     "'Q' is read as a customer"),
    ("Plan,for,May\nsite,1,2\nX,3,4\n", "--fixed-cost 1", "line 2 is read as the header"),
    (arranged(0, 1, "Durchsatz,50,57,64"), "", "'Durchsatz' is read as a customer"),
    (PLAIN.replace("fixed cost", "fixed cost ($000)"), "", "not multiplied by its unit"),
    (PLACES.replace("100", "9.000"), "", "in '9.000' on line 2, the '.' is read as a decimal"),
    (PLACES.replace("lat,lon", "Y,X"), "", "--column longitude=X --column latitude=Y"),
    (PLACES + "W,0,0,5,\n", "", "'W' on line 5 is at latitude 0 and longitude 0"),
    ("name,x,y,usable\nA,0,0,yes\nB,3,4,no\n", "--fixed-cost 1", "of the column 'usable'"),
    ("name,x,y,Absatz\nA,0,0,3 t\nB,3,4,5 t\n", "--fixed-cost 1", "of the column 'Absatz'"),
    ("name,x,y,type\nA,0,0,F\nB,3,4,C\n", "--fixed-cost 1", "neither site nor customer"),
    ("site,fixed cost,P,Q\nP,9,,4\nQ,9,4,\n", "", "no place has a cost to itself"),
    ("site,fixed cost,P,Q,R\nP,9,0,,\nQ,9,4,0,\nR,9,5,6,0\n", "", "in one direction only"),
    (LANES.replace("Y,b", "Y,B"), "--fixed-cost 1", "3 pairs of a site and a customer can't be"),
    (LANES.replace("cost", "unit cost"), "--fixed-cost 1", "there are no demands"),
])
def test_a_reading_that_may_be_wrong_gets_a_notice(text, options, notice):
    assert notice in uflab("solve", write(text), *options.split()).stderr


@pytest.mark.parametrize("heading, marks, service", [
    ("category", ["Warehouse", "Customer", "Customer"], [5, 10]),
    ("candidate", ["yes", "no", ""], [0, 5, 10]),
    ("is_depot", [1, 0, 0], [0, 5, 10]),
])
def test_a_column_says_which_places_are_sites(heading, marks, service):
    text = "name,x,y,{}\nA,0,0,{}\nB,3,4,{}\nC,6,8,{}\n".format(heading, *marks)
    assert numbers(text, "--fixed-cost", 7) == ([7], [service])


@pytest.mark.parametrize("axes", ["y (lat),x (lon)", "Y_lat,X_long", "y [degrees],x [degrees]"])
def test_x_and_y_in_degrees_are_on_the_globe(axes):
    text = f"name,{axes},fixed cost\nA,0,1,7\nB,0,2,\n"
    assert numbers(text) == ([7], [[0, 111.195]])


def test_degrees_may_have_another_decimal_mark_than_amounts():
    text = "name;lat;lon;fixed cost\nA;0.0;1.5;9.000\nB;0.0;2.5;7,5\n"
    assert numbers(text) == ([9000, 7.5], [[0, 111.195], [111.195, 0]])


def test_columns_called_like_sites_are_the_sites():
    text = arranged(",Depot 1,Depot 2,Depot 3", 2, 3, 4, 5, turned=True)
    assert numbers(text, "--fixed-cost", 7) == ([7] * 3, SERVICE)


def test_a_first_column_of_kinds_is_no_second_header():
    text = arranged("type,depot,plant,hub", 2, 3, 4, 5)
    assert numbers(text, "--fixed-cost", 7) == ([7] * 3, SERVICE)
    assert numbers("type,name,x,y,fixed cost\nshop,X,3,4,\ndepot,A,0,0,7\n") == ([7], [[5]])


def test_compressed_input_has_a_limit():
    halves = PLAIN[:30].encode(), PLAIN[30:].encode()
    Path("two.csv.bz2").write_bytes(b"".join(map(bz2.compress, halves)))
    assert costs_of("two.csv.bz2") == (FIXED, SERVICE)
    Path("cut.bz2").write_bytes(bz2.compress(PLAIN.encode())[:-9])
    assert "cut.bz2: the bzip2 data is damaged" in error_of("solve", "cut.bz2")
    Path("blank").write_bytes(gzip.compress(b" " * 2**22, 9) * 300)
    assert "blank: it unpacks to more than 256 MiB" in error_of("solve", "blank")


def test_an_instance_too_large_for_memory_is_refused_by_name():
    write("x,y\n" + "".join(f"{k},{k % 7}\n" for k in range(44_000)), "many.csv")

    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))

    # AddressSanitizer reserves terabytes, so there the machine's own memory must be the limit.
    limit = None if b"__asan_init" in UFLAB.read_bytes() else limit_memory
    for arguments in [["many.csv", "--fixed-cost", 1, "--algorithm", "pso"],
                      ["gen-m-44000x44000-1"]]:
        message = error_of("solve", *arguments, preexec_fn=limit)
        assert arguments[0] in message and "needs 40.7 GB of memory" in message


def test_strays_in_a_folder_are_named_and_skipped_but_broken_instances_are_not():
    Path("all").mkdir()
    strays = {"go~": PLAIN, "todo.txt": "ask Kim\n", "times.csv": "run,seconds\n1,2\n", "empty": "",
              "core": "\0\1\2"}
    for name, text in {"a1.csv": PLAIN, "a2.csv": PLACES, **strays}.items():
        write(text, f"all/{name}")
    done = uflab("run", config({"name": "exact"}, instances=["all"]))
    assert table("instances")["name"] == ["a1", "a2"]
    assert all(f"skipped all/{name}" in done.stderr for name in strays)
    uflab("run", config({"name": "exact"}, instances=["A?"]), "--data", "all", "-o", "glob.h5")
    assert table("instances", "glob.h5")["name"] == ["a1", "a2"]
    write(PLAIN[:-5], "all/a3.csv")
    message = error_of("run", config({"name": "exact"}, instances=["all"]))
    assert "a3.csv:4: too few cells" in message

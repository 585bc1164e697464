"""Tables that are easily misread. The samples lie in `misreads` beside the data folder."""

from pathlib import Path

import pytest

from command import DATA, costs_of, cures_in, error_of, solve, uflab

SAMPLES = DATA.parent / "misreads"
PLACES = "name,lat,lon,demand,fixed cost\nA,48,11,7,100\nB,52,13,9,80\nC,50,7,4,90\n"

needs_samples = pytest.mark.skipif(not (SAMPLES / "wkt.csv").exists(),
                                   reason="the folder misreads isn't beside $UFLAB_DATA")


def write(text, name="input.csv"):
    Path(name).write_text(text)
    return name


@needs_samples
@pytest.mark.parametrize("arguments, cost", [
    ("no-name-column.csv --fixed-cost 3 --layout customers-as-rows", 15.75),
    ("distance-first.csv --fixed-cost 30", 100),
    ("wkt.csv --fixed-cost 100", 287.479),
    ("input-target.csv --fixed-cost 3", 10),
    ("pairs-with-coordinates.csv --fixed-cost 3", 9),
    ("numeric-ids.csv --fixed-cost 7", 18),
    ("numbered-header.csv --fixed-cost 3 --layout customers-as-rows", 15.75),
    ("null-pair.csv --fixed-cost 3", 21),
    ("graph.txt", 5),
])
def test_a_sample_is_read_at_once(arguments, cost):
    assert solve(*arguments.split(), cwd=SAMPLES)["cost"] == cost


@needs_samples
@pytest.mark.parametrize("arguments, cure, cost", [
    ("site-major.txt", "--layout site-major", 280),
    ("no-name-column.csv --fixed-cost 3", "--layout customers-as-rows", 15.75),
    ("pair-in-a-cell.csv --fixed-cost 100", "--column lat_lon=Coordinates", 287.479),
    ("two-files-sites.csv --costs two-files-costs.csv", "--column fixed_cost=Small", 22),
    ("gazetteer.tsv --fixed-cost 1e6", "--column demand=POP10", 2370410.3),
])
def test_a_sample_is_put_right_by_a_cure_that_is_offered(arguments, cure, cost):
    status = 0 if arguments == "site-major.txt" else 2
    message = uflab("solve", *arguments.split(), cwd=SAMPLES, status=status).stderr
    cures = cures_in(message)
    costs = [solve(*arguments.split(), *each, cwd=SAMPLES)["cost"] for each in cures]
    if "--column lat_lon" in cure:
        assert len(set(costs)) == 3
    assert costs[cures.index(cure.split())] == cost


@needs_samples
@pytest.mark.parametrize("name, names", [("code-as-name.csv", ["90002"]),
                                         ("date-as-name.csv", ["Birch"])])
def test_places_go_by_what_names_them(name, names):
    assert solve(SAMPLES / name, "--fixed-cost", 1000)["open_site_names"] == names


@needs_samples
def test_what_cannot_be_read_is_named_and_has_no_false_cure():
    message = error_of("solve", SAMPLES / "vectors.dat")
    assert "vectors by line" in message and "can't read" in message and not cures_in(message)
    assert "vectors by line" in solve(SAMPLES / "vectors.dat", "--layout", "orlib")["notices"][0]
    assert "aligned with spaces" in error_of("solve", SAMPLES / "aligned.txt")


def test_codes_under_a_strange_heading_name_the_sites_of_a_matrix_too():
    sites = write("Wert,fixed cost\n101,5\n205,5\n")
    costs = write("Tiefe,id,205,101\nP,1,1,9\nQ,2,1,9\nR,3,1,9\n", "costs.csv")
    answer = solve(sites, "--costs", costs)
    assert (answer["cost"], answer["open_site_names"]) == (8, ["205"])
    assert "'Wert' is read as ids" in answer["notices"][0]


def test_rows_without_a_demand_are_counted():
    notices = solve(write(PLACES.replace(",9,", ",,").replace(",4,", ",NULL,")))["notices"]
    assert "'C' on line 4 has a word such as NULL" in notices[0]
    assert notices[1] == "'B' on line 3 has no demand, so it is no customer; that goes for 2 rows"


@pytest.mark.parametrize("text, notice", [
    ("customer,P,Q,Tonnage\na,100,200,4\nb,200,250,2\nc,370,300,7\n",
     "'Tonnage' is read as a site"),
    ("site,a,b\nP,100,200\nQ,200,250\nLieferungen,4,2\n", "'Lieferungen' is read as a site"),
    ("site,a,b,c\nP,1,2,1:30\nQ,50,50,0:45\n", "the text in the column 'c'"),
])
def test_what_may_be_no_place_or_no_text_in_a_matrix_gets_a_notice(text, notice):
    assert notice in solve(write(text), "--fixed-cost", 100)["notices"][0]


def test_keys_that_fit_two_columns_are_joined_on_the_first_with_a_notice():
    answer = solve(write("id,name,fixed cost\n1,2,10\n2,1,100\n"),
                   "--costs", write("site id,customer,cost\n1,a,1\n2,a,50\n", "costs.csv"))
    assert answer["cost"] == 11 and "fit two columns" in answer["notices"][0]
    assert answer["by_customer"][0]["site_id"] == "1"


def test_points_in_another_system_are_not_taken_for_degrees():
    name = write("name,geom\nA,SRID=27700;POINT(10 20)\nB,SRID=27700;POINT(13 24)\n")
    assert ["--column", "x_y=geom"] in cures_in(error_of("solve", name, "--fixed-cost", 1))


@pytest.mark.parametrize("first_filled", [100, 700])
def test_a_column_counts_wherever_its_first_number_is(first_filled):
    rows = (f"p{k},{k},{k % 7},{5 if k >= first_filled else ''}\n" for k in range(800))
    assert "'Absatz'" in error_of("solve", write("name,x,y,Absatz\n" + "".join(rows)), "--count", 1)
    rows = (f"p{k},9,{k},{5 if k >= first_filled else 'zu'}\n" for k in range(800))
    assert "the column 'b'" in error_of("solve", write("site,fixed cost,a,b\n" + "".join(rows)))


@pytest.mark.parametrize("text, row, same_as", [
    (PLACES.replace("\nA", "\n,deg,deg,t,EUR\nA"), "',deg,deg,t,EUR'", PLACES),
    (PLACES.replace("\nA", "\nunit,°N,°E,t,€\nA"), "'unit'", PLACES),
    (PLACES + "Grand total,150,31,20,270\n", "'Grand total'", PLACES),
    (PLACES.replace("\nB", "\nTotal south,,,7,100\nB"), "'Total south'", PLACES),
    (PLACES.replace("\nA", "\nTOTAL,50,10,20,270\nA"), "'TOTAL'", PLACES),
    ("site,fixed cost,A,B\n,EUR,km,km\nX,1,2,3\n", "',EUR,km,km'",
     "site,fixed cost,A,B\nX,1,2,3\n"),
])
def test_a_row_that_is_no_place_is_named(text, row, same_as):
    message = error_of("solve", write(text))
    assert f"the row {row}" in message
    assert costs_of("input.csv", *cures_in(message)[0]) == costs_of(write(same_as, "b.csv"))


def test_a_turned_matrix_may_start_with_statuses():
    answer = solve(write(",A,B\nstatus,,open\nP,1,5\nQ,1,5\n"), "--fixed-cost", 3)
    assert (answer["cost"], answer["open_site_names"]) == (8, ["A", "B"])
    notice, = solve(write("customer,A,B\nLage,shut,open\nP,1,5\nfixed cost,3,4\n"))["notices"]
    assert "the row 'Lage'" in notice and solve("input.csv", *cures_in(notice)[0])["cost"] == 9


def test_a_typo_gets_no_cure_that_drops_its_row():
    message = error_of("solve", write(PLACES.replace(",80", ",8o")))
    assert "input.csv:3" in message and "'8o'" in message and not cures_in(message)


def test_a_cure_that_meets_another_fault_is_not_offered():
    message = error_of("solve", write("site,fixed cost,Supply,a,b\nX,5,9,1,2\nY,5,9,3,-4\n"))
    assert "'Supply'" in message and "'-4' is negative" in message and not cures_in(message)


def test_cures_come_whole_and_a_shell_reads_them():
    name = write("site,Miet$'s,P,Q\nA,7,1,5\nB,8,4,2\ndemand,,2,3\n")
    cure = ["--column", "fixed_cost=Miet$'s", "--costs-are", "per-unit"]
    assert cure in cures_in(error_of("solve", name))
    assert solve(name, *cure)["cost"] == 8 + 4 * 2 + 2 * 3


def test_notices_that_can_change_the_cost_come_first_and_like_ones_are_joined():
    others = "".join(f",m{k}" for k in range(15))
    rows = "".join(f"Nîmes {k},{4.1 + k},43.{k},5{',3' * 15}\n" for k in range(4))
    Path("input.csv").write_bytes(f"name,x,y,demand{others}\n{rows}".encode("cp1252"))
    degrees, unused, encoding = solve("input.csv", "--fixed-cost", 9)["notices"]
    assert "degrees" in degrees and "'m0', 'm1'" in unused and "Windows-1252" in encoding


def test_a_table_with_no_header_is_read_by_its_columns_numbers():
    name = write("X,40,12,30\nY,55,33,11\n")
    offered = {" ".join(cure[:2]) for cure in cures_in(error_of("solve", name))}
    assert offered == {"--header 1", "--header 0"}
    assert costs_of(name, "--header", 0, "--column", "fixed_cost=column:2") == (
        [40, 55], [[12, 30], [33, 11]])


def test_a_dry_run_shows_roles_values_sizes_and_memory():
    lines = uflab("solve", write("A title\n" + PLACES), "--dry-run").stdout.splitlines()
    assert "layout places, and its header on line 2" in lines[0]
    assert ["column:4", "demand", "demand", "'7'", "'9'", "'4'"] in [each.split() for each in lines]
    assert "(3 sites, 3 customers)" in lines[-3] and lines[-1].startswith("Memory")
    large = uflab("solve", "gen-euclidean-100000x100000-1", "--dry-run").stdout
    assert "210.0 GB for any other algorithm" in large and "Cost" not in large
    refused = uflab("solve", write("site,P,Q\nA,1,2\n"), "--dry-run", status=2)
    assert "column:3  Q" in refused.stdout and "fixed costs are missing" in refused.stderr


TSPLIB = "DIMENSION: 3\n{}NODE_COORD_SECTION\n1 10.30 -20\n2 10.30 -20\n3 11.00 -20\n{}EOF\n"


def test_tsplib_sections_are_used_or_refused():
    weights = TSPLIB.format("EDGE_WEIGHT_FORMAT: UPPER_ROW\n", "EDGE_WEIGHT_SECTION\n4 5 6\n")
    assert "EDGE_WEIGHT_TYPE: EXPLICIT" in error_of("solve", write(weights), "--count", 1)
    edges = TSPLIB.format("EDGE_WEIGHT_TYPE: EUC_2D\n", "EDGE_DATA_SECTION\n1 2\n-1\n")
    assert "EDGE_DATA_SECTION" in error_of("solve", write(edges), "--count", 1)


def test_two_geo_nodes_at_one_spot_are_1_apart():
    name = write(TSPLIB.format("EDGE_WEIGHT_TYPE: GEO\n", ""))
    assert costs_of(name, "--fixed-cost", 1)[1] == [[0, 1, 56], [1, 0, 56], [56, 56, 0]]


def test_popstar_says_that_a_missing_own_pair_is_forbidden():
    name = write("p 2 2\na 1 1 0\na 1 2 5\na 2 1 5\nf 1 1\nf 2 1\n")
    assert "POPSTAR itself takes its cost to be 0" in solve(name)["notices"][0]

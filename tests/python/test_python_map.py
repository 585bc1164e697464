import numpy as np

from uflab._map import colour_numbers, draw_map


def answer(site_longitude, longitudes):
    def point(longitude, **properties):
        return {"geometry": {"coordinates": [longitude, 0]},
                "properties": {"name": str(longitude), "demand": 1, **properties}}

    features = [point(site_longitude, kind="site", open=True, status="free"),
                *(point(each, kind="customer", site_number=0) for each in longitudes)]
    return {"name": "a", "cost": 1, "proven_optimal": True, "on_globe": True, "features": features}


def test_places_around_the_date_line_stay_together():
    west, east = draw_map(answer(179, [-178, 177])).axes[0].get_xlim()
    assert 175 < west < 177 and 182 < east < 184


def test_no_line_goes_the_long_way_round():
    axes = draw_map(answer(170, [-170, -100, -20, 60, 120])).axes[0]
    lengths = [abs(line[1, 0] - line[0, 0]) for line in axes.collections[0].get_segments()]
    assert set(lengths) == {20, 90, 170, 110, 50}


def test_a_map_of_the_world_goes_round_once():
    west, east = draw_map(answer(0, range(-175, 180, 10))).axes[0].get_xlim()
    assert (west, east) == (-180, 180)


def test_neighbours_differ_in_colour():
    colours = colour_numbers(np.array([[k, 0.0] for k in range(40)]))
    assert all(len(set(colours[k:k + 3])) == 3 for k in range(38))


def test_among_80_sites_no_name_hides_a_marker_or_is_nearer_to_another_site():
    random = np.random.default_rng(1)
    sites, customers = random.normal(0, 10, (80, 2)), random.normal(0, 10, (300, 2))
    features = [{"geometry": {"coordinates": list(point)},
                 "properties": {"kind": "site", "name": f"Site {k}", "demand": 1, "open": True,
                                "status": "free"}} for k, point in enumerate(sites)]
    features += [{"geometry": {"coordinates": list(point)},
                  "properties": {"kind": "customer", "name": "", "demand": 1, "site_number": 0}}
                 for point in customers]
    figure = draw_map({"name": "a", "cost": 1, "proven_optimal": True, "on_globe": False,
                       "features": features})
    figure.canvas.draw()
    axes = figure.axes[0]
    names = [text for text in axes.texts if text.get_text().startswith("Site")]
    assert len(names) >= 20
    assert axes.get_legend().get_texts()[0].get_text() == f"open site ({len(names)} named)"
    for text in names:
        low, high = text.get_window_extent().get_points()
        for markers in axes.collections[1:]:
            points = axes.transData.transform(markers.get_offsets())
            gaps = np.hypot(*(points - np.clip(points, low, high)).T)
            assert (gaps >= np.sqrt(markers.get_sizes()) / 2 * figure.dpi / 72).all()
        assert f"Site {np.argmin(gaps)}" == text.get_text()

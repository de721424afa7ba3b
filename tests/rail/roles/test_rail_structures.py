"""SBB's lists of tunnels and platforms, as synthetic files with SBB's field names."""

import pandas as pd
import pytest

from rescreen.errors import DataError
from rescreen.expectations import validate_delivery
from tests.support.saving import read_file, save_table

AT_ORIGIN = "46.951083, 7.438632"
TUNNELS = {"name": "Synthetic", "linie": 720, "km_go": [4.5], "lange_bahntunnel": 800, "geopos": AT_ORIGIN}
PLATFORMS = {
    **{"linie": 100, "km": 1.5, "bps": "BN", "bps_name": "Bern", "p_nr": ["1", "2/3", "4"], "p_lange": 300},
    **{"perronflach_brutto_m2": [1000, 3000, None], "perronflach_netto_m2": 900, "geopos": AT_ORIGIN},
}


def test_the_start_of_a_tunnel_is_confirmed_and_never_guessed(tmp_path):
    path = save_table(pd.DataFrame(TUNNELS), tmp_path)
    with pytest.raises(DataError, match='from_km = "km_go"'):
        read_file("rail_tunnels", path)

    delivery = read_file("rail_tunnels", path, columns={"from_km": "km_go"})
    assert delivery.table[["line", "from_km", "to_km"]].to_numpy().tolist() == [["720", 4.5, 5.3]]
    assert not validate_delivery(delivery)


def test_platforms_with_a_point_become_discs_of_their_area(tmp_path):
    delivery = read_file("rail_platforms", save_table(pd.DataFrame(PLATFORMS), tmp_path))

    assert delivery.table["platform"].tolist() == ["1", "2/3"]
    assert delivery.table.area.tolist() == pytest.approx([1000, 3000], rel=0.01)
    assert delivery.table.centroid.x.tolist() == pytest.approx([2_600_000] * 2, abs=2)
    assert [one.rows for one in delivery.findings] == [(4,)]
    assert not validate_delivery(delivery)

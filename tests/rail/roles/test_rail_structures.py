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


@pytest.mark.parametrize("dropped", [[], ["lange_bahntunnel"]])
def test_sbbs_one_kilometre_places_no_tunnel(tmp_path, dropped):
    with pytest.raises(DataError, match=r"either portal or a point inside.*sources\.rail_map") as refusal:
        read_file("rail_tunnels", save_table(pd.DataFrame(TUNNELS).drop(columns=dropped), tmp_path))
    assert "columns" not in str(refusal.value)


def test_taking_it_for_the_start_is_still_read_for_old_releases_but_blocks_an_update(tmp_path):
    delivery = read_file("rail_tunnels", save_table(pd.DataFrame(TUNNELS), tmp_path), columns={"from_km": "km_go"})
    assert delivery.table[["line", "from_km", "to_km"]].to_numpy().tolist() == [["720", 4.5, 5.3]]
    assert [(one.check, one.severity) for one in validate_delivery(delivery)] == [("tunnel_start", "blocking")]


def test_the_lengths_of_platforms_leave_the_content_key_as_it_was_but_make_a_new_release(tmp_path):
    tables = pd.DataFrame(PLATFORMS), pd.DataFrame(PLATFORMS | {"p_lange": 420})
    short, long = (read_file("rail_platforms", save_table(table, tmp_path)) for table in tables)
    assert short.content_key == long.content_key
    assert short.whole_key != long.whole_key and short.fingerprint != long.fingerprint


def test_platforms_with_a_point_become_discs_of_their_area(tmp_path):
    delivery = read_file("rail_platforms", save_table(pd.DataFrame(PLATFORMS), tmp_path))

    assert delivery.table["platform"].tolist() == ["1", "2/3"]
    assert delivery.table.area.tolist() == pytest.approx([1000, 3000], rel=0.01)
    assert delivery.table.centroid.x.tolist() == pytest.approx([2_600_000] * 2, abs=2)
    assert [one.rows for one in delivery.findings] == [(4,)]
    assert not validate_delivery(delivery)

import pytest
from pandera.errors import SchemaError

from rescreen.modes import MODE_NAMES, get_mode
from rescreen.release.computing.stages import add_attributes, gather_surroundings, screen_layer
from rescreen.risk.harms import Harm
from tests.screening import schemas
from tests.support.region import make_region
from tests.support.workspaces import screen_workspace


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    return screen_workspace(make_region(tmp_path_factory.mktemp("region"))).load_inputs()


@pytest.mark.parametrize("name", MODE_NAMES)
def test_every_stage_hands_on_frames_of_the_declared_schemas(inputs, name):
    mode = get_mode(name)
    network = add_attributes(mode, inputs)
    surroundings = gather_surroundings(mode, network, inputs)
    screened, layer = mode.screen(network.elements, surroundings), screen_layer(mode, network, inputs)
    known = int((screened.results["colour"] != "unknown").argmax())
    for schema, frame in [
        (schemas.ELEMENTS, network.elements),
        (schemas.CELLS, network.nearby["residents"]),
        *((schemas.NEARBY, rows) for rows in network.nearby.values()),
        (schemas.RESULTS, screened.results),
        (schemas.CURVES, screened.curves),
        (schemas.SCENARIOS, mode.method.list_scenarios(network.elements, surroundings, known)),
        (schemas.PUBLISHED, layer.elements),
        (schemas.LINKS, layer.links),
        (schemas.HOT_SPOTS, layer.hot_spots),
        (schemas.ZONES, layer.zones),
    ]:
        schema.validate(frame)
    assert screened.results.index.equals(network.elements.index)
    assert set(map(Harm.of_curve, screened.curves["curve"].unique())) <= set(mode.harms)
    with pytest.raises(SchemaError):
        schemas.RESULTS.validate(screened.results.assign(colour="green", exceedance=float("nan")))

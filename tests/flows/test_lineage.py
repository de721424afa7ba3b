"""Lineage events, and Prefect's artifacts."""

import json
from datetime import datetime

import pytest
import requests
from markdown_it import MarkdownIt
from openlineage.client import event_v2 as standard
from openlineage.client.facet_v2 import dataset_version_dataset, error_message_run, parent_run
from openlineage.client.serde import Serde

from rescreen.disk import digest_file
from rescreen.outputs.report.graph import lay_out_lineage
from tests.support.services import find_free_port
from tests.support.workspaces import add_config, replace_text, scale_column

STEPS = ["fetch", "snapshot", "read", "validate", "rates", "attributes", "screen", "compare", "publish"]
FACETS = {
    "parent": lambda run, job, **rest: parent_run.ParentRunFacet(
        parent_run.Run(**run, facets=None), parent_run.Job(**job, facets=None), **rest
    ),
    "errorMessage": error_message_run.ErrorMessageRunFacet,
    "version": dataset_version_dataset.DatasetVersionDatasetFacet,
}


def assert_standard(event):
    """OpenLineage's own classes, generated from its schema, take the event and write it the same."""

    def build(kind, facets=(), **fields):
        built = {}
        for name, facet in dict(facets).items():
            own = {key: value for key, value in facet.items() if key[0] != "_"}
            built[name] = FACETS[name](**own, producer=facet["_producer"])
            assert built[name]._schemaURL.split("/")[6:] == facet["_schemaURL"].split("/")[6:]
            built[name]._schemaURL = facet["_schemaURL"]  # the same, but for its version
        return kind(**fields, facets=built)

    rebuilt = standard.RunEvent(
        eventType=standard.RunState[event["eventType"]],
        eventTime=event["eventTime"],
        producer=event["producer"],
        run=build(standard.Run, **event["run"]),
        job=standard.Job(**event["job"], facets=None),
        inputs=[build(standard.InputDataset, **one, inputFacets=None) for one in event["inputs"]],
        outputs=[build(standard.OutputDataset, **one, outputFacets=None) for one in event["outputs"]],
    )
    assert Serde.to_dict(rebuilt) == event
    assert datetime.fromisoformat(event["eventTime"]).tzinfo


def read_events(release):
    return [json.loads(line) for line in (release / "lineage.jsonl").read_text().splitlines()]


def list_steps(events):
    return [(one["job"]["name"], one["eventType"]) for one in events if "." not in one["job"]["name"]]


def read_artifact(api, key):
    return requests.get(f"{api}/artifacts/rescreen-{key}/latest", timeout=60).json()["data"]


def test_release_holds_standard_events_for_every_step(demo_workspace):
    events = read_events(demo_workspace / "releases/0002")
    for event in events:
        assert_standard(event)
    steps = [(step, kind) for step in STEPS for kind in ("START", "COMPLETE")]
    assert list_steps(events) == [("update", "START"), *steps, ("update", "COMPLETE")]
    ids = {event["job"]["name"]: event["run"]["runId"] for event in events}
    assert len(set(ids.values())) == len(events) / 2
    for event in events[1:-1]:
        parent = event["job"]["name"].rpartition(".")[0] or "update"
        assert event["run"]["facets"]["parent"]["run"]["runId"] == ids[parent]
    inputs = {one["name"]: one["facets"] for event in events for one in event["inputs"]}
    assert inputs["rail_traffic/trains.csv"]["version"]["datasetVersion"] == digest_file(
        demo_workspace / "data/trains.csv"
    )
    assert str(demo_workspace.parent) not in json.dumps(events)


def test_snapshot_leads_only_to_results_that_rest_on_it(demo_workspace):
    graph = lay_out_lineage(read_events(demo_workspace / "releases/0002"))
    reached = {at for at, node in enumerate(graph.nodes) if node.name == "rail_goods/dangerous-goods.csv"}
    for _ in graph.nodes:
        reached |= {end for start, end in graph.edges if start in reached}
    results = {graph.nodes[at].name for at in reached if graph.nodes[at].kind == "result"}
    assert {"rail.csv", "report.html"} <= results
    assert "road.csv" not in results
    assert all((demo_workspace / "releases/0002" / name).is_file() for name in results)


def test_server_gets_the_releases_events(cli, railway, listener, monkeypatch, prefect_api):
    monkeypatch.setenv("KEY", "made-up-key")
    add_config(railway, f'[lineage]\nurl = "{listener.url}"\napi_key = "${{KEY}}"\nnamespace = "valley"')
    scale_column(railway / "residents.csv", "persons", 1.05)
    assert cli("-C", railway, "update").status == 0
    sent, kept = [post.json for post in listener.posts], read_events(railway / "releases/0002")
    assert [one | {"eventTime": 0} for one in sent] == [one | {"eventTime": 0} for one in kept]
    assert {(post.path, post.headers["Authorization"], post.json["job"]["namespace"]) for post in listener.posts} == {
        ("/api/v1/lineage", "Bearer made-up-key", "valley")
    }
    assert "Release 2 is published." in read_artifact(prefect_api, "summary")
    assert "residents" in read_artifact(prefect_api, "comparison")


def test_blocked_run_sends_fail_and_leaves_artifacts_that_stay_text(cli, railway, listener, prefect_api):
    add_config(railway, f'[lineage]\nurl = "{listener.url}"')
    replace_text(railway / "trains.csv", ",16000,", ",```<img src=x>[a](b),")
    assert cli("-C", railway, "update").status == 4
    events = [post.json for post in listener.posts]
    for event in events:
        assert_standard(event)
    assert list_steps(events)[-3:] == [("read", "START"), ("read", "FAIL"), ("update", "FAIL")]
    assert "rail_traffic" in events[-1]["run"]["facets"]["errorMessage"]["message"]
    for key in ("summary", "findings"):
        [block] = MarkdownIt().parse(read_artifact(prefect_api, key))
        assert (block.type, "<img src=x>" in block.content) == ("code_block", True)


@pytest.mark.parametrize("url", [f"http://127.0.0.1:{find_free_port()}", "${NOT_SET}"], ids=["down", "unset"])
def test_server_out_of_reach_gives_one_warning(cli, railway, url):
    add_config(railway, f'[lineage]\nurl = "{url}"')
    run = cli("-C", railway, "update")
    assert (run.status, run.out.count("warning: Nothing was sent to lineage.url.")) == (0, 1)

"""The report in Firefox, which is driven through WebDriver BiDi."""

import json
import os
import re
import subprocess
from itertools import count

import pytest
from websockets.sync.client import connect

from rescreen.outputs.report import render_report
from tests.support.drafts import make_draft

OFFLINE = 'user_pref("network.dns.disabled", true); user_pref("network.proxy.type", 0);'
UNTIL = "new Promise((done) => { const look = () => (%s ? done() : setTimeout(look, 20)); look(); })"


@pytest.fixture
def send(find_program, tmp_path):
    (tmp_path / "user.js").write_text(OFFLINE)
    command = [find_program("firefox-esr"), "--headless", "--profile", tmp_path, "--remote-debugging-port", "0"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, env=os.environ | {"HOME": str(tmp_path)}
    ) as firefox:
        try:
            address = next(found[0] for line in firefox.stderr if (found := re.search(r"ws://\S+", line)))
            with connect(f"{address}/session", proxy=None, open_timeout=120, ping_interval=None) as socket:
                numbers = count()

                def call(method, **values):
                    socket.send(json.dumps({"id": next(numbers), "method": method, "params": values}))
                    reply = json.loads(socket.recv(180))
                    assert reply["type"] == "success" and "exceptionDetails" not in reply["result"], reply
                    return reply["result"]

                call("session.new", capabilities={})
                yield call
        finally:
            firefox.kill()


def test_search_layers_language_and_reloading(send, tmp_path):
    draft, context = make_draft(), send("browsingContext.getTree")["contexts"][0]["context"]
    (page := tmp_path / "report.html").write_text(render_report(draft), "utf-8")

    def run(script):
        return send("script.evaluate", expression=script, target={"context": context}, awaitPromise=True)["result"].get(
            "value"
        )

    send("browsingContext.navigate", context=context, url=page.as_uri(), wait="complete")
    run(UNTIL % "document.querySelector('#panel .curve')")
    run("document.querySelector('#search').focus()")
    keys = [{"type": kind, "value": key} for key in "TRAM-3-7\ue007" for kind in ("keyDown", "keyUp")]
    send("input.performActions", context=context, actions=[{"type": "key", "id": "keys", "actions": keys}])
    run(UNTIL % "document.querySelector('#element-id').textContent == 'tram-3-7'")
    run("document.querySelectorAll('[value=fr], #views [value=change]').forEach((one) => one.click())")
    send("browsingContext.reload", context=context, wait="complete")
    run(UNTIL % "document.querySelector('#element-id')")
    text = run("document.querySelector('#map').innerText")
    assert all(part in text for part in ("tram-3-7", "Courbes cumulatives", "Changement depuis"))
    painted = "((one) => one.getContext('2d').getImageData(one.width / 2, one.height / 2, 1, 1).data[3])"
    assert run(f"{painted}(document.querySelector('#canvas canvas'))") == 255  # the chosen element

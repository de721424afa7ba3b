"""A person's decision on a release."""

from rescreen.errors import RescreenError, UsageError
from rescreen.messages import join, msg
from rescreen.store.releases import IN_FORCE, ReleaseRecord
from rescreen.store.store import Store
from rescreen.store.tables import DecisionEntry
from rescreen.store.verification import verify_release

DECIDED_FROM = {"approved": ("held",), "rejected": ("held",), "withdrawn": IN_FORCE}
HINTS = {"held": msg("Reject it instead."), **dict.fromkeys(IN_FORCE, msg("It can only be withdrawn."))}


def record_decision(store: Store, name: str | int, state: str, by: str, reason: str) -> ReleaseRecord:
    if not by.strip() or not reason.strip():
        raise UsageError("A decision needs a name and a reason. Fill in --by and --reason.")
    number = store.releases.find(name).number
    with store.lock():
        release = store.releases.find(number)  # again, now that nobody else can decide
        if release.state not in DECIDED_FROM[state]:
            words = {"number": number, "state": release.state, "wish": state}
            refusal = msg("Release {number} is {state}, so it cannot be {wish}.", **words)
            raise UsageError(join([refusal, HINTS.get(release.state, msg("That is final."))]))
        if state == "approved" and store.releases.locate(release) and (problems := verify_release(store, release)):
            raise RescreenError(join([*problems, msg("Restore the release before you approve it.")]))
        store.ledger.append(DecisionEntry(release=number, state=state, author=by, reason=reason))
    return store.releases.find(number)

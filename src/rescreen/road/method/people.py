"""Deaths beside the road and in the queue, scenario by scenario."""

from itertools import product

import numpy as np

from rescreen.messages import join, msg
from rescreen.risk.effects import SUBSTANCES, load_effects
from rescreen.risk.parameters import Parameters
from rescreen.risk.scenarios import Scenarios
from rescreen.road.method.inputs import CHOICES, PERIODS, RING_EDGES_M, RINGS, Arrays, is_choice
from rescreen.road.method.releases import Releases

RING_AREAS_KM2 = np.pi * np.diff(np.square(RING_EDGES_M)) / 1e6
ALL_ROUND, TOWARDS, AWAY = range(3)
DIRECTION_NAMES = (msg("all-round"), msg("towards the queue"), msg("away from the queue"))


class People:
    """The method's tables, laid out by branch: an effect in one direction.

    Scenarios are worked out as branches × periods × traffic situations × elements.
    """

    def __init__(self, parameters: Parameters) -> None:
        self._parameters, self._releases = parameters, Releases(parameters)
        self._effects = effects = load_effects(parameters)
        self._periods = parameters.look_up("road.periods", period=PERIODS).to_dict("records")
        self._situations = {name: one.to_numpy() for name, one in parameters.table("road.situations").items()}
        seconds = parameters.look_up("road.queue_seconds", substance=SUBSTANCES)["seconds"]
        self._queue_seconds = dict(zip(SUBSTANCES, seconds, strict=True))

        def by_choice(name: str, choice: str, default: float = 1.0) -> np.ndarray:
            return effects.look_up(parameters.table(f"effects.{name}"), CHOICES[choice], default).T

        self._side_factors = by_choice("side_factors", "cross_section")
        self._vehicle_factors = by_choice("vehicle_factors", "cross_section")
        self._escape = by_choice("escape", "side_access")
        towards = by_choice("towards_queue", "cross_section", np.nan)
        is_all_round = np.isnan(towards).all(axis=1)
        self._direction_shares = np.stack([np.ones_like(towards), towards, 1 - towards], axis=1)
        self._probabilities = effects.find_probabilities(self._releases.off_road).T
        has_direction = np.column_stack([is_all_round, ~is_all_round, ~is_all_round])
        self._branches = {
            name: np.nonzero(has_direction & (effects.substances == name)[:, None]) for name in SUBSTANCES
        }

    def find_scenarios(self, inputs: Arrays) -> dict[str, Scenarios]:
        """Return each substance's scenarios. Their extents are deaths."""
        indoors, outdoors = (self._count_beside(inputs, where) for where in ("indoors", "outdoors"))
        scenarios = {}
        for substance, (effect, direction) in self._branches.items():
            beside = _sum_rings(self._effects.outdoors[effect], outdoors)
            beside += _sum_rings(self._effects.indoors[effect], indoors)
            beside *= self._side_factors[effect][:, None, inputs["cross_section"]]
            deaths = _sum_rings(self._effects.in_vehicles[effect], self._count_queue(inputs, substance))
            deaths *= self._scale_queue(inputs, effect, direction)[:, None, None]
            deaths += beside[:, :, None]
            closing = self._releases.find_frequency(inputs, substance)
            closing *= self._parameters["road.ignitable_share"] if substance == "petrol" else 1
            frequency = self._split_frequency(inputs, closing, effect, direction)
            shape = (np.prod(deaths.shape[:-1]), len(closing))
            scenarios[substance] = Scenarios(deaths.reshape(shape), frequency.reshape(shape), closing)
        return scenarios

    def name_scenarios(self, substance: str) -> list[str]:
        effects = self._effects.labels
        branches = zip(*self._branches[substance], strict=True)
        return [
            join([effects[effect], DIRECTION_NAMES[direction], msg(period), msg(situation)], "; ")
            for (effect, direction), period, situation in product(branches, PERIODS, self._situations["situation"])
        ]

    def _count_beside(self, inputs: Arrays, where: str) -> np.ndarray:
        """Return the persons indoors or outdoors, as rings × periods × elements."""
        densities = [
            [
                inputs[f"residents_{ring}"] * period[f"residents_{where}"]
                + inputs[f"jobs_{ring}"] * period[f"jobs_{where}"]
                + inputs.get(f"extra_{where}_{period['period']}_{ring}", 0)
                for period in self._periods
            ]
            for ring in RINGS
        ]
        return RING_AREAS_KM2[:, None, None] * np.array(densities)

    def _count_queue(self, inputs: Arrays, substance: str) -> np.ndarray:
        """Return the persons in one queue, as rings × periods × situations × elements."""
        weekly_per_direction = 7 * inputs["aadt"] / 2
        per_second = [
            weekly_per_direction * inputs[f"traffic_share_{one['period']}"] / (3600 * one["weekly_hours"])
            for one in self._periods
        ]
        queued = np.array(per_second)[:, None] * self._situations["flow_factor"][:, None]
        queued *= self._queue_seconds[substance]
        room = np.outer(RING_EDGES_M, inputs["lanes"]) / self._parameters["road.vehicle_length_m"]
        within = self._parameters["road.vehicle_persons"] * np.minimum(queued, room[:, None, None])
        persons = np.diff(within, axis=0)
        persons[0] += self._situations["passengers"][:, None]
        return persons

    def _scale_queue(self, inputs: Arrays, effect: np.ndarray, direction: np.ndarray) -> np.ndarray:
        parameters = self._parameters
        is_wide = inputs["lanes"] >= parameters["road.divided_expressway_lanes"]
        is_divided = is_choice(inputs, "road_type", "motorway")
        is_divided |= is_choice(inputs, "road_type", "expressway") & is_wide
        scales = np.ones((len(DIRECTION_NAMES), len(is_wide)))
        scales[AWAY] = parameters["road.queue_scale_away"]
        scales[ALL_ROUND] = parameters["road.queue_scale_two_way"]
        scales[ALL_ROUND, is_divided] = parameters["road.queue_scale_divided"]
        shielding = self._vehicle_factors[effect].take(inputs["cross_section"], axis=1)
        return scales[direction] * shielding * self._escape[effect].take(inputs["side_access"], axis=1)

    def _split_frequency(
        self, inputs: Arrays, releases: np.ndarray, effect: np.ndarray, direction: np.ndarray
    ) -> np.ndarray:
        by_branch = releases * self._probabilities[effect].take(inputs["restraint"], axis=1)
        by_branch *= self._direction_shares[effect, direction].take(inputs["cross_section"], axis=1)
        by_period = np.array([inputs["transport_share_work"], 1 - inputs["transport_share_work"]])
        return by_branch[:, None, None] * (by_period[:, None] * self._situations["probability"][:, None])


def _sum_rings(lethality: np.ndarray, persons: np.ndarray) -> np.ndarray:
    """Weigh persons (rings × …) by lethality (branches × rings). Most effects end short of the last ring."""
    deaths = np.multiply.outer(lethality[:, 0], persons[0])
    for ring in 1 + np.flatnonzero(lethality[:, 1:].any(axis=0)):
        deaths += np.multiply.outer(lethality[:, ring], persons[ring])
    return deaths

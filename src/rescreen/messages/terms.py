"""The program's names, such as those of modes, roles, colours and curves, as people read them."""

from rescreen.messages.message import Message, msg

# Within a sentence, a mode is written as its name.
MODES = (msg("rail"), msg("road"), msg("pipeline"))
TERMS = {
    # Modes
    "rail": msg("Rail"),
    "road": msg("Road"),
    "pipeline": msg("Pipeline"),
    # Colours, and the classes of the map of changes
    "green": msg("green"),
    "yellow": msg("yellow"),
    "orange": msg("orange"),
    "red": msg("red"),
    "unknown": msg("unknown"),
    "same": msg("within 1 %"),
    "not comparable": msg("new or unknown"),
    "lower": msg("risk lower"),
    "higher": msg("risk higher"),
    "better": msg("better colour"),
    "worse": msg("worse colour"),
    # Marks
    "measured": msg("measured"),
    "corrected": msg("corrected"),
    "estimated": msg("estimated"),
    "default": msg("default"),
    "missing": msg("missing"),
    "indicative": msg("indicative"),
    "assumed": msg("Assumed"),
    "calibrated": msg("Calibrated"),
    "supplied": msg("Supplied by the user"),
    "warning": msg("Warning"),
    "blocking": msg("Blocking"),
    # Kinds of input
    "source": msg("Source"),
    "parameter": msg("Parameter"),
    "correction": msg("Correction"),
    "measure": msg("Measure"),
    "setting": msg("Setting"),
    "assessment": msg("Site assessment"),
    # Causes and roles
    "parameters": msg("Parameters"),
    "program": msg("Program version"),
    "settings": msg("Settings"),
    "measures": msg("Measures"),
    "added": msg("Added elements"),
    "removed": msg("Removed elements"),
    "cause_unknown": msg("Elements unknown before or after"),
    "residents": msg("Residents"),
    "jobs": msg("Jobs"),
    "waters": msg("Surface waters"),
    "terrain": msg("Terrain"),
    "wells": msg("Wells"),
    "protection_zones": msg("Groundwater protection zones"),
    "stations": msg("Station passengers"),
    "substances": msg("Substance table"),
    "rail_traffic": msg("Rail traffic"),
    "rail_accidents": msg("Rail accidents"),
    "rail_releases": msg("Releases on rail"),
    "rail_tracks": msg("Track geometry"),
    "rail_points": msg("Operating points"),
    "rail_elements": msg("Own rail elements"),
    "rail_goods": msg("Dangerous goods on rail"),
    "rail_speeds": msg("Freight speeds"),
    "rail_switches": msg("Switches"),
    "rail_detectors": msg("Hot-box detectors"),
    "rail_tunnels": msg("Rail tunnels"),
    "rail_platforms": msg("Platforms"),
    "road_traffic": msg("Road traffic"),
    "road_damage_classes": msg("Dangerous-goods accidents"),
    "road_accident_series": msg("Yearly road accidents"),
    "road_axes": msg("Road axes"),
    "road_counters": msg("Counting stations"),
    "road_counts": msg("Traffic counts"),
    "road_accidents": msg("Road accidents"),
    "road_attributes": msg("Road attributes"),
    "pipelines": msg("Pipelines"),
    "special_objects": msg("Special objects"),
    # Curves
    "people_all": msg("People, all substances"),
    "people_petrol": msg("Petrol"),
    "people_propane": msg("Propane"),
    "people_chlorine": msg("Chlorine"),
    "groundwater_petrol": msg("Groundwater, petrol"),
    "surface_water_all": msg("Surface water, all substances"),
    "surface_water_petrol": msg("Surface water, petrol"),
    "surface_water_epichlorohydrin": msg("Surface water, epichlorohydrin"),
    "population": msg("Population"),
    "roads": msg("Road users"),
    "railways": msg("Train passengers"),
    # Substances, and what they harm
    "petrol": msg("petrol"),
    "propane": msg("propane"),
    "chlorine": msg("chlorine"),
    "mineral oil": msg("mineral oil"),
    "epichlorohydrin": msg("epichlorohydrin"),
    "perchloroethylene": msg("perchloroethylene"),
    # Site assessments
    "baseline": msg("Baseline"),
    "alternative": msg("Alternative"),
    "dnv": msg("societal risk, DNV criteria"),
    "goteborg_homes": msg("societal risk, Gothenburg's line for homes"),
    "goteborg_workplaces": msg("societal risk, Gothenburg's line for workplaces"),
    "outdoors": msg("individual risk outdoors"),
    "indoors": msg("individual risk indoors"),
    "low": msg("low"),
    "alarp": msg("ALARP"),
    # Values of attributes
    "yes": msg("yes"),
    "no": msg("no"),
    "none": msg("none"),
    "met": msg("met"),
    "not shown": msg("not shown"),
    "medium": msg("medium"),
    "high": msg("high"),
    "average": msg("average"),
    "good": msg("good"),
    "poor": msg("poor"),
    "motorway": msg("motorway"),
    "expressway": msg("expressway"),
    "main_road": msg("main road"),
    "open": msg("open"),
    "noise_walls": msg("noise walls"),
    "cutting": msg("cutting"),
}


def name_term(name: str) -> Message:
    """Word a name. One that is not listed stands for itself."""
    return TERMS.get(name) or msg(name)


def name_cause(name: str) -> Message:
    """Word a cause of change. There, `unknown` stands for elements, not for a cause that nobody knows."""
    return name_term("cause_unknown" if name == "unknown" else name)

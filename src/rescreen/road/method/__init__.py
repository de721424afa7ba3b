"""The federal screening method for through roads: people, surface water and groundwater."""

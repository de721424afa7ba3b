"""From a recipe to screened layers."""

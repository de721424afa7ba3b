"""A small part of a release's network, which can be changed and screened again in an instant."""

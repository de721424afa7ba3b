"""Proof for an auditor: bundles, and computing a release again."""

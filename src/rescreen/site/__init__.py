"""Site assessments: from a file and a release to a result, and from the result to tables and a page."""

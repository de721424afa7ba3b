"""The Word documents that an engineer edits and signs: the actualisation and the summary report."""

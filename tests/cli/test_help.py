import pytest


@pytest.mark.parametrize("words", [[], ["update"], ["explain"], ["sensitivity"], ["sensitivity", "study"]])
def test_help_names_no_type_where_none_is_to_be_typed(cli, words):
    run = cli(*words, "--help")
    assert "--help" in run.out
    assert not any(word in run.out for word in ("<bool>", "<list", "BOOLEAN"))

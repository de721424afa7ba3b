"""Sentences for users. Each is a message: a key with named values, translated from gettext catalogues.

The key is the English wording, with blanks as in `str.format`. `LANGUAGE/PACKAGE.po` holds the translations of one
package's keys, and `make messages` brings those files up to date with the code.
"""

from rescreen.messages.message import LANGUAGES, Message, join, list_some, msg, translate

__all__ = ["LANGUAGES", "Message", "join", "list_some", "msg", "translate"]

"""The findings that a person has seen and accepted, as acknowledgements.toml states them."""

from pathlib import Path

from rescreen.config.corrections import Signature
from rescreen.config.section import Section

FILE = "acknowledgements.toml"


class Acknowledgement(Section):
    """A person's word on one finding. Its id changes with its data, and the acknowledgement then ends."""

    id: str
    finding: str = ""  # its text, for those who read the file
    author: Signature
    reason: Signature
    date: str = ""

    @property
    def text(self) -> str:
        return f"{self.author}: {self.reason}"


class AcknowledgementsFile(Section):
    acknowledgement: list[Acknowledgement] = []


def read_acknowledgements(root: Path) -> dict[str, Acknowledgement]:
    entries = AcknowledgementsFile.from_file(root / FILE).acknowledgement if (root / FILE).exists() else []
    return {entry.id: entry for entry in entries}

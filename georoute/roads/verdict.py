"""What the rules say of one road or node."""

from dataclasses import dataclass, field
from enum import IntEnum

AGAINST_THE_FLOW = ", against the flow"


class Access(IntEnum):
    OPEN = 0
    ENDS_ONLY = 1
    CLOSED = 2


@dataclass
class Verdict:
    """The strictest ruling so far, the tag behind it, and what a driver should be told."""

    access: Access = Access.OPEN
    tag: str = ""
    wrong_way: bool = False
    lifts: bool = False  # A condition that was set aside might open it.
    notices: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)

    @property
    def only_wrong_way(self) -> bool:
        return self.tag.endswith(AGAINST_THE_FLOW)

    def restrict(self, access: Access, tag: str) -> None:
        if access > self.access:
            self.access, self.tag = access, tag

    def close(self, tag: str) -> None:
        self.restrict(Access.CLOSED, tag)

    def warn(self, what: str, tag: str) -> None:
        self.notices.append(f"{what} ({tag})")

    def cannot_read(self, what: str, tag: str) -> None:
        self.warn(f"{what} that could not be read", tag)
        self.unread.append(tag)

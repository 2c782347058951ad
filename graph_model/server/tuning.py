"""What one start of the server adds to the usual options."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    java: tuple[str, ...] = ()
    neo4j: tuple[str, ...] = ()


USUAL = Tuning()
REPAIRING = Tuning(neo4j=("internal.dbms.tx_log.fail_on_corrupted_log_files=false",))

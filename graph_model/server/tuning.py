"""Lines that one start of the server adds to its configuration."""

Tuning = tuple[str, ...]

USUAL: Tuning = ()
REPAIRING: Tuning = ("internal.dbms.tx_log.fail_on_corrupted_log_files=false",)

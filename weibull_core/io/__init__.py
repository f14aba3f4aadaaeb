"""From bytes to a record: one general reader, and small descriptions of the known formats."""

"""A labelled cloud with its threshold: the value that the builders, the command, the transformer and the test hold."""

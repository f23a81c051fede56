# yaml-language-server: $schema=config.schema.json
# An 8 x 8 mesh of default nodes.
nodes: 64

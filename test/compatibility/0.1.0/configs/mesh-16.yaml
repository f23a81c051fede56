# yaml-language-server: $schema=config.schema.json
# A 4 x 4 mesh with a full-map directory and memory as slow as DRAM.
nodes: 16
memory: { latency: 10 }
directory: { scheme: full-map }

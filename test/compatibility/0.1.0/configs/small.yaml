# yaml-language-server: $schema=config.schema.json
# Two lean nodes: the quickest machine to build and simulate.
nodes: 2
cpu: { contexts: 1 }
cache: { instructionKiB: 4, dataKiB: 4 }
memory: { privateKiB: 512, sharedKiB: 64 }
cmmu: { transactionBuffers: 4 }

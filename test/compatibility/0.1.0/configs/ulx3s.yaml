# yaml-language-server: $schema=config.schema.json
# Four whole nodes for the ULX3S with an ECP5 85F.
nodes: 4
cpu: { contexts: 4, multiplier: iterative }
cache: { instructionKiB: 4, dataKiB: 4 }
memory: { privateKiB: 48, sharedKiB: 8 }
cmmu: { transactionBuffers: 6 }
directory: { scheme: limitless, pointers: 2 }
ucu: { tlbColumns: 2, tlbRows: 16 }
network: { bufferDepth: 2 }

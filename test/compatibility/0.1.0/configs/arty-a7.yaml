# yaml-language-server: $schema=config.schema.json
# Four whole nodes for the Arty A7-100T.
nodes: 4
cpu: { contexts: 4 }
cache: { instructionKiB: 4, dataKiB: 4 }
memory: { privateKiB: 64, sharedKiB: 16 }
cmmu: { transactionBuffers: 6 }
directory: { scheme: limitless, pointers: 2 }
network: { bufferDepth: 2 }
ucu: { tlbColumns: 2, tlbRows: 32 }

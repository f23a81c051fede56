# yaml-language-server: $schema=config.schema.json
# An Alewife machine. A key that is left out takes its default.

# The version of this file's format.
version: 1 # 1

# Processing nodes in the mesh.
nodes: 4 # a whole number from 1 to 512

cpu:
  # Hardware threads in each processor.
  contexts: 4 # a whole number from 1 to 8
  # Register windows in each context.
  windows: 8 # a whole number from 3 to 32
  # An iterative multiplier takes more cycles, but allows a faster clock.
  multiplier: parallel # parallel or iterative

cache:
  # Instruction cache of each node.
  instructionKiB: 16 # a power of two from 1 to 256
  # Data cache of each node.
  dataKiB: 16 # a power of two from 1 to 256
  # Lines in each set of both caches; the least recently used is replaced.
  ways: 1 # 1, 2 or 4
  # A line of both caches, and the unit of coherence.
  lineBytes: 16 # 16, 32 or 64

memory:
  # Private memory of each node.
  privateKiB: 1024 # a whole number from 1 to 65536
  # Each node's slice of shared memory.
  sharedKiB: 1024 # a whole number from 1 to 4096
  # Cycles from a memory read to its first word.
  latency: 1 # a whole number from 1 to 256

cmmu:
  # Transaction buffers in each node; at least two more than cpu.contexts.
  transactionBuffers: 16 # a whole number from 3 to 32

directory:
  # How a home records the sharers of a line.
  scheme: limitless # limitless, full-map, limited-evict, limited-broadcast, coarse-vector, superset or associative
  # Sharers that an entry can name. Ignored by full-map and associative.
  pointers: 5 # a whole number from 0 to 16
  # Nodes for each bit of a coarse vector; 0 fits the vector in the pointers' bits. Ignored by every scheme but coarse-vector.
  region: 0 # 0, or a power of two from 1 to 512
  sparse:
    # Entries at each home; 0 gives every line its own.
    entries: 0 # 0, or a power of two from 1 to 262144
    # Entries in each set. Ignored if directory.sparse.entries is 0.
    ways: 4 # a power of two from 1 to 8
    # Which entry is evicted; lra is the least recently allocated. Ignored if directory.sparse.entries is 0.
    replacement: random # random, lru or lra

network:
  # The width of a link.
  flitBits: 32 # 16, 32 or 64
  # Flits that a router holds for each channel of each link.
  bufferDepth: 4 # 2, 4, 8 or 16
  # Cycles that a flit takes from one router to the next.
  hopCycles: 1 # a whole number from 1 to 16

ucu:
  # Fugu's TLB, group check and secondary network.
  enabled: true # true or false
  # Entries in each row of the TLB. Ignored if ucu.enabled is false.
  tlbColumns: 4 # a whole number from 2 to 8
  # Rows of the TLB. Ignored if ucu.enabled is false.
  tlbRows: 32 # a power of two from 2 to 256

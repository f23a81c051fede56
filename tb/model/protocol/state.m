-- One line of shared memory: the caches that may hold it, its home, and the packets between them.
-- Data is one bit, "fresh": whether a copy has the last value stored.

type
  Node: scalarset(NODES);
  NodeSet: array [Node] of boolean;
  Count: 0 .. 4 * NODES + 2;

  -- A packet waits at its sender while its channel is full.
  Packet: record
    kind: Opcode;
    waiting: boolean;
    fresh: boolean;
  end;

  Trap: record
    kind: enum { overflow, firstOverflow, trappedRead, trappedWrite };
    node: Node;
  end;

var
  occupancy: array [Channel] of 0 .. CAPACITY + 1;

  caches: array [Node] of record
    state: CacheState;
    deferred: boolean;
    fresh: boolean;
    -- The network is unordered, so it is just the packets to and from each node.
    request: Packet;
    returned: Packet;
    grant: Packet;
    readInvalidations: 0 .. 1;
    writeInvalidations: 0 .. STALE_INVALIDATIONS;
    -- A read of another line of this cache index is on its way.
    hinting: boolean;
  end;

  home: record
    state: HomeState;
    mode: ModeState;
    saved: Node;
    acks: -NODES .. NODES;
    sharers: NodeSet;
    -- The node that has the local bit instead of a pointer.
    local: Node;
    fresh: boolean;
  end;

  invalidator: record
    kind: Opcode;
    targets: NodeSet;
    draining: boolean;
    total: 0 .. NODES;
  end;

  -- The oldest trap is first.
  traps: array [0 .. 1] of Trap;

  software: record
    step: enum { idle, locked, launching };
    trap: Trap;
    hasRecord: boolean;
    watched: boolean;
    sharers: NodeSet;
    targets: NodeSet;
  end;

function Size(set: NodeSet): Count;
var size: Count;
begin
  size := 0;
  for n: Node do if set[n] then size := size + 1; end; end;
  return size;
end;

procedure Empty(var set: NodeSet);
begin
  for n: Node do set[n] := false; end;
end;

function Present(packet: Packet): boolean;
begin
  return !isundefined(packet.kind);
end;

function Travels(packet: Packet): boolean;
begin
  return Present(packet) & !packet.waiting;
end;

function Room(channel: Channel): boolean;
begin
  return CAPACITY = 0 | occupancy[channel] < CAPACITY;
end;

procedure Enter(channel: Channel);
begin
  if CAPACITY > 0 then occupancy[channel] := occupancy[channel] + 1; end;
end;

procedure Leave(channel: Channel);
begin
  if CAPACITY > 0 then occupancy[channel] := occupancy[channel] - 1; end;
end;

procedure Send(var packet: Packet; channel: Channel; kind: Opcode; fresh: boolean);
begin
  assert !Present(packet) "a node has two packets of one channel under way";
  packet.kind := kind;
  packet.fresh := fresh;
  packet.waiting := !Room(channel);
  if !packet.waiting then Enter(channel); end;
end;

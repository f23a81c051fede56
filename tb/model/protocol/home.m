-- What a home does. Other lines share its trap queue and its reservation, so at any time the queue
-- may have no room, and a request may be refused.

function InvalidatorIdle(): boolean;
begin
  return isundefined(invalidator.kind) & !invalidator.draining;
end;

function MayBegin(): boolean;
begin
  return InvalidatorIdle() & Room(GRANTS);
end;

function Settled(): boolean;
begin
  return home.state = home_readOnly | home.state = home_readWrite;
end;

function HasInvalidationRoom(n: Node): boolean;
begin
  return Room(INVALIDATIONS)
    & (invalidator.kind = m_invalidateWrite -> caches[n].writeInvalidations < STALE_INVALIDATIONS);
end;

procedure SendInvalidation(n: Node);
begin
  if invalidator.kind = m_invalidateRead then
    assert caches[n].readInvalidations = 0 "a node is sent a second INVR";
    caches[n].readInvalidations := 1;
  else
    caches[n].writeInvalidations := caches[n].writeInvalidations + 1;
  end;
  Enter(INVALIDATIONS);
  invalidator.targets[n] := false;
end;

-- Where no channel can fill, sending at once loses nothing: the network may delay a packet as well.
procedure Invalidate(kind: Opcode);
begin
  invalidator.kind := kind;
  for n: Node do
    if CAPACITY = 0 & invalidator.targets[n] & HasInvalidationRoom(n) then SendInvalidation(n); end;
  end;
  if Size(invalidator.targets) = 0 then undefine invalidator.kind; end;
end;

procedure QueueTrap(trap: Trap);
begin
  traps[isundefined(traps[0].kind) ? 0 : 1] := trap;
end;

function TrapRoom(crowded: boolean): boolean;
begin
  return !crowded & isundefined(traps[1].kind);
end;

function IsLocal(n: Node): boolean;
begin
  return LOCAL_BIT & n = home.local;
end;

function LacksPointer(n: Node): boolean;
var used: Count;
begin
  used := Size(home.sharers);
  if LOCAL_BIT & home.sharers[home.local] then used := used - 1; end;
  return !home.sharers[n] & !IsLocal(n) & used >= POINTERS;
end;

-- `sender` is the node that the event names. A grant goes to `requester`.
procedure HomeEvent(input: HomeInput; sender: Node; requester: Node; sent: Count; crowded: boolean);
var
  does: HomeDecision;
  acks: -NODES - 1 .. 2 * NODES;
  trap: Trap;
begin
  acks := input = home_ack | input = home_update ? home.acks - 1 : home.acks + sent;
  HomeTable(
    does, home.state, input,
    !isundefined(home.saved) & sender = home.saved,
    exists n: Node do home.sharers[n] & n != requester end,
    DISPLACES & LacksPointer(requester),
    SOFTWARE & LacksPointer(requester),
    TrapRoom(crowded),
    acks = 0);

  if does.do_grantRead | does.do_grantWrite then
    Send(caches[requester].grant, GRANTS, does.do_grantRead ? m_readData : m_writeData, home.fresh);
  end;
  -- An eviction refuses a request for another line.
  if does.do_busy & input != home_evict then Send(caches[requester].grant, GRANTS, m_busy, false); end;

  if does.do_recall then invalidator.targets[home.saved] := true; end;
  if does.do_launch then invalidator.targets[sender] := true; end;
  -- With one pointer, the victim is the only sharer.
  if does.do_displace | does.do_drain | does.do_expel then invalidator.targets := home.sharers; end;
  if does.do_drain then invalidator.targets[requester] := false; end;
  if does.do_drain | does.do_expel then
    invalidator.draining := true;
    invalidator.total := Size(invalidator.targets);
  end;
  if does.do_recall | does.do_launch | does.do_displace | does.do_drain | does.do_expel then
    Invalidate(does.do_recall ? m_invalidateWrite : m_invalidateRead);
  end;

  if does.do_displace | does.do_drain | does.do_expel | does.do_clear then Empty(home.sharers); end;
  if does.do_add then home.sharers[requester] := true; end;
  if does.do_save then home.saved := sender; end;
  if does.do_countReturn | does.do_countSent then home.acks := acks; end;
  if does.do_recall | does.do_displace then home.acks := 1; end;

  trap.node := requester;
  if does.do_trapOverflow then
    trap.kind := home.mode = mode_normal ? firstOverflow : overflow;
    if home.mode = mode_normal then home.mode := mode_trapOnWrite; end;
    QueueTrap(trap);
  end;
  if does.do_trapRequest then
    trap.kind := caches[requester].state = cache_writePending ? trappedWrite : trappedRead;
    QueueTrap(trap);
  end;
  home.state := does.next;
end;

-- It acts for the saved request. A read-only line's saved node is never used, so it is forgotten.
procedure InternalEvent(input: HomeInput; sender: Node; sent: Count; crowded: boolean);
var requester: Node;
begin
  if isundefined(home.saved) then requester := sender; else requester := home.saved; end;
  HomeEvent(input, sender, requester, sent, crowded);
  if home.state = home_readOnly then undefine home.saved; end;
end;

ruleset n: Node do
  alias c: caches[n] do
    ruleset crowded: boolean do
      rule "request arrives"
        Travels(c.request) & MayBegin() & software.step != locked & (crowded -> SOFTWARE) ==>
      var
        mode: ModeDecision;
        input: HomeInput;
      begin
        input := c.request.kind = m_read ? home_read : home_write;
        undefine c.request;
        Leave(REQUESTS);
        ModeTable(
          mode, home.mode, input = home_read ? mode_read : mode_write,
          TrapRoom(crowded) & Settled());
        home.mode := mode.next;
        if mode.do_refuse then input := home_refused; end;
        if mode.do_trap then input := home_trapped; end;
        HomeEvent(input, n, n, 0, crowded);
      end;

      rule "return arrives" Travels(c.returned) & Room(GRANTS) & (crowded -> POINTERS = 0) ==>
      var input: HomeInput;
      begin
        input := c.returned.kind = m_ack ? home_ack : home_update;
        if input = home_update then home.fresh := c.returned.fresh; end;
        undefine c.returned;
        Leave(RETURNS);
        InternalEvent(input, n, 0, crowded);
      end;
    end;

    rule "request meets a lock or a reservation" Travels(c.request) & MayBegin() ==>
    begin
      undefine c.request;
      Leave(REQUESTS);
      HomeEvent(home_refused, n, n, 0, false);
    end;

    rule "invalidation leaves" invalidator.targets[n] & HasInvalidationRoom(n) ==>
    begin
      SendInvalidation(n);
      if Size(invalidator.targets) = 0 then undefine invalidator.kind; end;
    end;

    rule "drain ends" invalidator.draining & isundefined(invalidator.kind) & Room(GRANTS) ==>
    begin
      InternalEvent(home_drained, n, invalidator.total, false);
      invalidator.draining := false;
      invalidator.total := 0;
    end;

    rule "summary covers another node" SUMMARISES & Size(home.sharers) > 0 & !home.sharers[n] ==>
    begin
      home.sharers[n] := true;
    end;

    rule "another line needs the entry"
      SPARSE & MayBegin() & (home.state = home_readWrite | home.sharers[n] & Settled()) ==>
    begin
      InternalEvent(home_evict, n, 0, false);
    end;

    rule "hint arrives" c.hinting ==>
    begin
      home.sharers[n] := false;
      c.hinting := false;
    end;
  end;
end;

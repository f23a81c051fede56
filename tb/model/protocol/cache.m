-- What a cache does. Each rule is an event of its table, and this file says what the actions mean.

function Writable(n: Node): boolean;
begin
  return caches[n].state = cache_clean | caches[n].state = cache_dirty;
end;

function Holds(n: Node): boolean;
begin
  return caches[n].state = cache_readOnly | Writable(n);
end;

procedure Store(n: Node);
begin
  home.fresh := false;
  for other: Node do
    if other != n then caches[other].fresh := false; end;
    if Present(caches[other].grant) then caches[other].grant.fresh := false; end;
    if Present(caches[other].returned) then caches[other].returned.fresh := false; end;
  end;
end;

-- A surrender is always put off, as a lock might put it off. The lock may end in the next step.
-- A fill only moves the copy within its node.
procedure CacheEvent(n: Node; input: CacheInput; fresh: boolean);
var does: CacheDecision;
begin
  alias c: caches[n] do
    CacheTable(does, c.state, input, c.deferred);
    if does.do_hit | does.do_fill then assert Holds(n) "a line is used that is not held"; end;
    if does.do_hit & input = cache_store then Store(n); end;
    if does.do_acknowledge then Send(c.returned, RETURNS, m_ack, false); end;
    if does.do_update then Send(c.returned, RETURNS, m_update, c.fresh); end;
    if does.do_request then
      Send(c.request, REQUESTS, does.next = cache_writePending ? m_write : m_read, false);
    end;
    c.state := does.next;
    c.deferred := c.state != cache_absent & (does.do_surrender | (c.deferred & !does.do_request));
    c.fresh := Holds(n) & (does.do_accept ? fresh : c.fresh);
  end;
end;

ruleset n: Node do
  alias c: caches[n] do
    rule "load" c.state = cache_absent | Holds(n) ==> begin CacheEvent(n, cache_load, false); end;
    rule "store" c.state = cache_absent | Holds(n) ==> begin CacheEvent(n, cache_store, false); end;
    rule "read miss" !c.hinting ==> begin CacheEvent(n, cache_readMiss, false); end;
    rule "write miss" true ==> begin CacheEvent(n, cache_writeMiss, false); end;
    rule "eviction" true ==> begin CacheEvent(n, cache_evict, false); end;
    rule "release" Holds(n) & c.deferred ==> begin CacheEvent(n, cache_release, false); end;

    rule "read of a conflicting line"
      HINTS & !c.hinting & c.state != cache_readPending & !(c.state = cache_readOnly & c.deferred) ==>
    begin
      if c.state = cache_readOnly then CacheEvent(n, cache_evict, false); end;
      c.hinting := true;
    end;

    rule "request leaves" Present(c.request) & c.request.waiting & Room(REQUESTS) ==>
    begin
      c.request.waiting := false;
      Enter(REQUESTS);
    end;

    rule "return leaves" Present(c.returned) & c.returned.waiting & Room(RETURNS) ==>
    begin
      c.returned.waiting := false;
      Enter(RETURNS);
    end;

    rule "INVR arrives" c.readInvalidations > 0 & Room(RETURNS) ==>
    begin
      c.readInvalidations := c.readInvalidations - 1;
      Leave(INVALIDATIONS);
      CacheEvent(n, cache_invalidateRead, false);
    end;

    rule "INVW arrives" c.writeInvalidations > 0 & Room(RETURNS) ==>
    begin
      c.writeInvalidations := c.writeInvalidations - 1;
      Leave(INVALIDATIONS);
      CacheEvent(n, cache_invalidateWrite, false);
    end;

    rule "grant arrives" Travels(c.grant) ==>
    var
      grant: Packet;
      input: CacheInput;
    begin
      grant := c.grant;
      undefine c.grant;
      Leave(GRANTS);
      switch grant.kind
        case m_readData: input := cache_readData;
        case m_writeData: input := cache_writeData;
        else input := cache_busy;
      end;
      CacheEvent(n, input, grant.fresh);
    end;
  end;
end;

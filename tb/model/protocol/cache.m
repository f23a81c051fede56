-- What a cache does, by its table and of its own accord.

function Holds(n: Node): boolean;
begin
  return caches[n].state = cache_readOnly | caches[n].state = cache_readWrite;
end;

procedure Drop(n: Node);
begin
  caches[n].state := cache_absent;
  caches[n].deferred := false;
  caches[n].dirty := false;
  caches[n].fresh := false;
end;

procedure GiveBack(n: Node);
begin
  alias c: caches[n] do
    Send(c.returned, RETURNS, c.dirty ? m_update : m_ack, c.dirty & c.fresh);
  end;
  Drop(n);
end;

procedure Request(n: Node);
begin
  Send(caches[n].request, REQUESTS, caches[n].state = cache_readPending ? m_read : m_write, false);
end;

-- A surrender is always put off, as a lock might put it off. The lock may end in the next step.
procedure CacheEvent(n: Node; input: CacheInput; fresh: boolean);
var does: CacheDecision;
begin
  CacheTable(does, caches[n].state, input, caches[n].deferred);
  caches[n].state := does.next;
  if does.do_acknowledge then Send(caches[n].returned, RETURNS, m_ack, false); end;
  if does.do_surrender then caches[n].deferred := true; end;
  if does.do_accept then caches[n].fresh := fresh; end;
  if does.do_retry then
    caches[n].deferred := false;
    Request(n);
  end;
end;

ruleset n: Node do
  alias c: caches[n] do
    rule "read miss" c.state = cache_absent & !c.hinting ==>
    begin
      c.state := cache_readPending;
      Request(n);
    end;

    rule "write miss" c.state = cache_absent | c.state = cache_readOnly ==>
    begin
      if c.deferred then GiveBack(n); else Drop(n); end;
      c.state := cache_writePending;
      Request(n);
    end;

    rule "store" c.state = cache_readWrite ==>
    begin
      c.dirty := true;
      home.fresh := false;
      for other: Node do
        if other != n then caches[other].fresh := false; end;
        if Present(caches[other].grant) then caches[other].grant.fresh := false; end;
        if Present(caches[other].returned) then caches[other].returned.fresh := false; end;
      end;
    end;

    rule "eviction, or the end of a lock" Holds(n) ==>
    begin
      if c.deferred | c.state = cache_readWrite then GiveBack(n); else Drop(n); end;
    end;

    rule "read of a conflicting line"
      HINTS & !c.hinting & c.state != cache_readPending & !(c.state = cache_readOnly & c.deferred) ==>
    begin
      if c.state = cache_readOnly then Drop(n); end;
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

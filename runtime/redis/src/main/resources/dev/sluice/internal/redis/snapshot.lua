-- While a snapshot is being read, the first change to each item copies it to PRESERVED as it was. Whoever reads then
-- skips such items where they live, and reads the copies last. That gives one moment without holding anyone up.

local SNAPSHOT_LEASE = 30000

-- By the letter of each kind of item: gives one as an export has it, with its size, or nothing if there is none.
local describe = {}

local function preserve(kind, name)
  if state.snapshot and call('HEXISTS', PRESERVED, kind .. name) == 0 then
    local item = describe[kind](name)
    write('HSET', PRESERVED, kind .. name, item and cmsgpack.pack(item) or '')
    if item then
      write('RPUSH', PRESERVED_ORDER, kind .. name)
    end
  end
end

local function saveSnapshot()
  state.snapshot.lapsesAt = now + SNAPSHOT_LEASE
  call('HSET', STATE, 'snapshot', cmsgpack.pack(state.snapshot))
end

local function dropSnapshot()
  state.snapshot = nil
  call('HDEL', STATE, 'snapshot')
  call('UNLINK', PRESERVED, PRESERVED_ORDER)
end

local function dropLapsedSnapshot()
  if state.snapshot and state.snapshot.lapsesAt <= now then
    dropSnapshot()
  end
end

-- Gives nothing while another is being read.
function ops.beginSnapshot(id)
  dropLapsedSnapshot()
  state.snapshot = state.snapshot or { id = id, format = state.format, timetoken = state.timetoken, job = state.job }
  if state.snapshot.id == id then
    saveSnapshot()
    return true
  end
end

function ops.endSnapshot(id)
  if state.snapshot and state.snapshot.id == id then
    dropSnapshot()
  end
end

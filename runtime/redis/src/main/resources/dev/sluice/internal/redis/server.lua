-- What Redis says of itself: whether it is a primary, which one, and how full it is.

local function fact(info, name)
  local _, last = info:find('\n' .. name .. ':', 1, true)
  return last and info:match('^[^\r]*', last + 1)
end

local replication = call('INFO', 'replication')

-- It changes whenever Redis is promoted or restarted, and so whenever it may have lost writes.
local primary = fact(replication, 'master_replid')

-- A replica reports each second, so one that has said nothing for longer than this is cut off.
local MAX_LAG_SECONDS = 2
local replicas = 0
for lag in replication:gmatch('state=online,[^\r]-lag=(%d+)') do
  replicas = replicas + (tonumber(lag) <= MAX_LAG_SECONDS and 1 or 0)
end

local used, limit

local function measure()
  local memory = call('INFO', 'memory')
  used = fact(memory, 'used_memory') - (fact(memory, 'mem_not_counted_for_evict') or 0)
  limit = maxBytes
  for _, name in ipairs({ 'maxmemory', 'total_system_memory' }) do
    local bound = tonumber(fact(memory, name)) or 0
    limit = bound > 0 and math.min(limit, bound) or limit
  end
  return { used, limit }
end

ops.measure = measure

-- How much of the reserve each kind of writer may take. The sums are those of Space.java.
local SHARES = { CLIENT = 0, FUNCTION = 1 / 4, IMPORT = 1 / 2 }
local MAX_RESERVE = 1024 * 1024 * 1024

local function limitFor(writer)
  return limit - math.min(limit / 5, MAX_RESERVE) * (1 - SHARES[writer])
end

-- Gives the reply that refuses a write, or else counts its bytes and gives nothing.
local function refusal(writer, bytes)
  if not used then
    measure()
  end
  if used >= limitFor(writer) then
    return { ok = format('FULL %d %d', used, limit) }
  end
  used = used + bytes
end

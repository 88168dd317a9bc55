-- Functions' values and counters. Each kind is a hash, with one sorted set of its keys for listing them in order, and one
-- of those that expire.

local values = { kind = 'v', hash = VALUES, keys = VALUE_KEYS, expiries = VALUE_EXPIRIES }
local counters = { kind = 'c', hash = COUNTERS, keys = COUNTER_KEYS, expiries = COUNTER_EXPIRIES }

-- How long a key is kept for a node whose update has lost a race.
local RESERVATION_MILLIS = 250

-- 0 stands for never.
local function expiryOf(shelf, key)
  return tonumber(call('ZSCORE', shelf.expiries, key) or 0)
end

local function isLive(shelf, key)
  local expiresAt = expiryOf(shelf, key)
  return expiresAt == 0 or expiresAt > now
end

local function liveValue(shelf, key)
  return isLive(shelf, key) and call('HGET', shelf.hash, key)
end

-- With no `expiresAt`, the key keeps what it has.
local function storeOn(shelf, key, value, expiresAt)
  preserve(shelf.kind, key)
  if write('HSET', shelf.hash, key, value) == 1 then
    write('ZADD', shelf.keys, 0, key)
  end
  if expiresAt == 0 then
    write('ZREM', shelf.expiries, key)
  elseif expiresAt then
    write('ZADD', shelf.expiries, format('%d', expiresAt), key)
  end
end

local function removeFrom(shelf, keys)
  for _, key in ipairs(keys) do
    preserve(shelf.kind, key)
  end
  write('HDEL', shelf.hash, unpack(keys))
  write('ZREM', shelf.keys, unpack(keys))
  write('ZREM', shelf.expiries, unpack(keys))
end

local function sweepShelf(shelf)
  return sweepBy(shelf.expiries, now, function(keys)
    removeFrom(shelf, keys)
  end)
end

-- `low` is where to start, in the form that a range of a sorted set takes.
local function liveKeys(shelf, low, prefix, count)
  local live = {}
  repeat
    local keys = between(shelf.keys, low, '(' .. prefix .. '\255', count - #live)
    for _, key in ipairs(keys) do
      if isLive(shelf, key) then
        push(live, counted(key))
      end
      low = '(' .. key
    end
  until #keys == 0
  return live
end

for _, shelf in ipairs({ values, counters }) do
  describe[shelf.kind] = function(key)
    local value = call('HGET', shelf.hash, key)
    return value and { shelf.kind, key, value, expiryOf(shelf, key) }, value and #value
  end
end

function ops.get(key)
  return counted(liveValue(values, key))
end

-- An empty value stands for none, here and below.
function ops.set(key, value, timeToLive)
  if value == '' then
    return removeFrom(values, { key }) or true
  end
  return refusal('FUNCTION', #key + #value) or storeOn(values, key, value, now + timeToLive) or true
end

function ops.setIfAbsent(key, value, timeToLive)
  return not liveValue(values, key) and ops.set(key, value, timeToLive)
end

-- A node that wins knows the new value, and so would win every later race too. The first to lose is therefore next.
function ops.update(key, expected, value, timeToLive)
  local reservation = call('HGET', RESERVED, key)
  if reservation then
    local holder, lapsesAt = cmsgpack.unpack(reservation)
    if holder ~= node and lapsesAt > now then
      return false
    end
  end
  if (liveValue(values, key) or '') ~= expected then
    write('HSET', RESERVED, key, cmsgpack.pack(node, now + RESERVATION_MILLIS))
    write('PEXPIRE', RESERVED, 10 * RESERVATION_MILLIS, 'NX')
    return false
  elseif reservation then
    write('HDEL', RESERVED, key)
  end
  return ops.set(key, value, timeToLive)
end

function ops.keys(low, prefix, count)
  return liveKeys(values, low, prefix, count)
end

-- Gives the keys with their values, and whether there are more.
function ops.list(low, prefix, count)
  local page, keys = {}, liveKeys(values, low, prefix, count + 1)
  for i = 1, math.min(#keys, count) do
    local value = call('HGET', VALUES, keys[i])
    if not addTo(page, { keys[i], value }, #value) then
      break
    end
  end
  return { page, #page < #keys and 1 or 0 }
end

function ops.counter(key)
  return liveValue(counters, key) or '0'
end

-- HINCRBYFLOAT adds in long double and rounds to 17 decimals, so its sums are not JavaScript's.
function ops.increment(key, step, timeToLive)
  local old = liveValue(counters, key)
  local sum = (old or 0) + step
  local text = math.abs(sum) < math.huge and format('%.17g', sum)
  if not text or old then
    return text and (storeOn(counters, key, text) or text)
  end
  return refusal('FUNCTION', #key) or storeOn(counters, key, text, timeToLive == '' and 0 or now + timeToLive) or text
end

function ops.removeCounter(key)
  removeFrom(counters, { key })
end

function ops.counterKeys(low, prefix, count)
  return liveKeys(counters, low, prefix, count)
end

local function comingExpiry(shelf, key)
  local expiresAt = expiryOf(shelf, key)
  return expiresAt > now and expiresAt
end

function ops.expiry(key)
  return comingExpiry(values, key)
end

function ops.counterExpiry(key)
  return comingExpiry(counters, key)
end

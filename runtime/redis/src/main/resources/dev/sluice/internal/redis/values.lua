-- Functions' values and counters. Each kind is a hash, with a sorted set of its keys for listing them in order.

local function isLive(key)
  return tonumber(call('ZSCORE', VALUE_EXPIRIES, key) or 0) > now
end

local function storeValue(key, value, expiresAt)
  if write('HSET', VALUES, key, value) == 1 then
    write('ZADD', VALUE_KEYS, 0, key)
  end
  write('ZADD', VALUE_EXPIRIES, format('%d', expiresAt), key)
end

local function removeValues(...)
  write('HDEL', VALUES, ...)
  write('ZREM', VALUE_KEYS, ...)
  write('ZREM', VALUE_EXPIRIES, ...)
end

-- Removes some of what has expired, and says whether that was all.
local function sweepValues()
  local keys = call('ZRANGEBYSCORE', VALUE_EXPIRIES, '-inf', now, 'LIMIT', 0, CHUNK)
  if #keys > 0 then
    removeValues(unpack(keys))
  end
  return #keys < CHUNK
end

local function storeCounter(key, value)
  if write('HSET', COUNTERS, key, value) == 1 then
    write('ZADD', COUNTER_KEYS, 0, key)
  end
  return value
end

function ops.get(key)
  return isLive(key) and call('HGET', VALUES, key)
end

function ops.set(key, value, timeToLive)
  storeValue(key, value, now + timeToLive)
end

ops.remove = removeValues

function ops.keys(after, limit)
  local live = {}
  repeat
    local keys = between(VALUE_KEYS, '(' .. after, '+', limit - #live)
    for _, key in ipairs(keys) do
      if isLive(key) then
        push(live, key)
      end
      after = key
    end
  until #keys == 0
  return live
end

function ops.counter(key)
  return call('HGET', COUNTERS, key) or '0'
end

-- HINCRBYFLOAT adds in long double and rounds to 17 decimals, so its sums are not JavaScript's.
function ops.increment(key, step)
  local sum = ops.counter(key) + step
  return math.abs(sum) < math.huge and storeCounter(key, format('%.17g', sum))
end

function ops.counterKeys(after, limit)
  return between(COUNTER_KEYS, '(' .. after, '+', limit)
end

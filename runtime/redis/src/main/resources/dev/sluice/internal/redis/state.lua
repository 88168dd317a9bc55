-- The files of this folder are joined into one script, in the order that LuaScript.java lists them. This one has the keys,
-- the clock, and what the others share.

local STATE, RECEIPT, LOG, RECORDS, INDEX, EXPIRIES, GAPS, GAP_ORDER, VALUES, VALUE_KEYS, VALUE_EXPIRIES, RESERVED,
  COUNTERS, COUNTER_KEYS, COUNTER_EXPIRIES, ROWS, ROW_KEYS, CHANGES, JOBS, QUEUE, LANES, DEAD, USED_KEYS, USED_KEY_ORDER,
  PRESERVED, PRESERVED_ORDER, FORMAT_1_LOG, FORMAT_1_RECORDS = unpack(KEYS)

local FORMAT = 2
local PAGE_BYTES = 4 * 1024 * 1024
-- Redis serves nobody else while a script runs, so long work is done this many items at a time.
local CHUNK = 500

local node, batchNumber, givenTime = ARGV[1], tonumber(ARGV[2]), ARGV[3]
local knownPrimary, replicasNeeded, maxBytes = ARGV[4], tonumber(ARGV[5]), tonumber(ARGV[6])
local FIRST_OP = 7
local call, format = redis.call, string.format

-- What a batch can ask for, by name.
local ops = {}

-- For an op whose reply is large: it gives something small, which is all that a receipt keeps, and this expands it.
local expand = {}

local changed = false
local function write(...)
  changed = true
  return call(...)
end

-- A timetoken is beyond the 53 bits of a Lua number, so here it is always 19 digits, which sort as text.
local NO_TIMETOKEN = '0000000000000000000'

local function padded(digits)
  return NO_TIMETOKEN:sub(#digits + 1) .. digits
end

local function streamId(timetoken)
  return timetoken:match('^0*(.+)$') .. '-0'
end

local function timetokenOf(id)
  return padded(id:sub(1, -3))
end

local nowTimetoken = givenTime
if givenTime == '' then
  local time = call('TIME')
  nowTimetoken = format('%012d%07d', time[1], time[2] * 10)
end
local now = tonumber(nowTimetoken:sub(1, 15))

local stored = call('HMGET', STATE, 'format', 'timetoken', 'change', 'forgotten', 'job', 'upgrading', 'snapshot', 'holes')
local state = {
  format = tonumber(stored[1]),
  timetoken = stored[2] or NO_TIMETOKEN, -- The last that was issued
  change = stored[3] or NO_TIMETOKEN, -- That of the last change to a table
  forgotten = stored[4] or NO_TIMETOKEN, -- A cursor before this is taken to have a gap
  job = tonumber(stored[5]) or 0, -- The last id
  upgrading = stored[6],
  snapshot = stored[7] and cmsgpack.unpack(stored[7]),
  holes = stored[8] or '', -- Pairs of timetokens, between which a change of primary came
}

local function saveState()
  call('HSET', STATE, 'format', state.format or FORMAT, 'timetoken', state.timetoken, 'change', state.change,
    'forgotten', state.forgotten, 'job', format('%d', state.job))
end

local function raise(field, floor)
  if floor > state[field] then
    state[field] = floor
    changed = true
  end
end

-- This history has no timetoken in a hole, so whoever knows of one there has seen writes that are lost. Gives its end and start.

local function holeAround(timetoken)
  for at = 1, #state.holes, 38 do
    local last = state.holes:sub(at + 19, at + 37)
    if timetoken > state.holes:sub(at, at + 18) and timetoken < last then
            return last, state.holes:sub(at, at + 18)
    end
  end
end

local function issueTimetoken()
  local last = state.timetoken
  if nowTimetoken > last then
    raise('timetoken', nowTimetoken)
  else
    local fraction = last:sub(13) + 1
    raise('timetoken', format('%012d%07d', last:sub(1, 12) + math.floor(fraction / 1e7), fraction % 1e7))
  end
  return state.timetoken
end

local function push(list, ...)
  for i = 1, select('#', ...) do
    list[#list + 1] = (select(i, ...))
  end
end

-- Kept beside the pages: with a named field, a list would go into a receipt as a map.
local pageBytes = {}

-- Of all the batch's replies so far.
local replyBytes = 0

local function counted(text)
  replyBytes = replyBytes + (text and #text or 0)
  return text
end

-- Adds an item to a page, and says whether there is room for more.
local function addTo(page, item, bytes)
  page[#page + 1] = item
  pageBytes[page] = (pageBytes[page] or 0) + bytes
  replyBytes = replyBytes + bytes
  return pageBytes[page] < PAGE_BYTES
end

local function truncate(list, length)
  for i = #list, length + 1, -1 do
    list[i] = nil
  end
end

-- Several sorted sets have members made of a name, a zero byte and more. No UTF-8 text holds the byte 255, so that
-- bounds a range.
local function between(key, low, high, limit)
  return call('ZRANGEBYLEX', key, low, high, 'LIMIT', 0, limit)
end

-- Removes some members of a set that is sorted by when they expire, and says whether that was all.
local function sweepBy(expiries, deadline, remove)
  local members = call('ZRANGEBYSCORE', expiries, '-inf', deadline, 'LIMIT', 0, CHUNK)
  if #members > 0 then
    remove(members)
  end
  return #members < CHUNK
end

-- Up to `limit` of the distinct names in such a set that begin with `prefix`, at one command for each.
local function namesIn(key, prefix, limit)
  local names, low = {}, '[' .. prefix
  while #names < limit do
    local member = between(key, low, '(' .. prefix .. '\255', 1)[1]
    if not member then
      break
    end
    push(names, member:match('^%Z*'))
    low = '[' .. names[#names] .. '\1'
  end
  return names
end

-- Reads of messages. Each first removes what has expired, so none has to filter that out. While more is left to remove
-- it answers nothing, and is asked again.

-- With more channels than this under a wildcard, it is cheaper to walk the stream than to ask the index for each.
local MAX_EXPANDED = 200
-- It is also cheaper when no more than this has come since the cursor.
local SHORT_WALK = 32

local function afterSweep(read)
  return function(...)
    return sweepMessages() and read(...)
  end
end

-- The bytes that the current read may still return.
local bytesLeft

-- Says whether there is room for more. A record that does not fit is left empty, and ends the page.
local function addEntry(page, entry)
  local timetoken, channel, record = timetokenOf(entry[1]), entry[2][2], entry[2][4]
  bytesLeft = bytesLeft - (record == '' and call('HSTRLEN', LARGE, timetoken) or #record)
  if bytesLeft < 0 then
    record = ''
  elseif record == '' then
    record = call('HGET', LARGE, timetoken)
  end
  push(page, { timetoken, channel, record })
  return bytesLeft >= 0
end

local function fetch(timetokens)
  local page = {}
  for _, timetoken in ipairs(timetokens) do
    local id = streamId(timetoken)
    if not addEntry(page, call('XRANGE', LOG, id, id)[1]) then
      break
    end
  end
  return page
end

local function entriesAfter(timetoken, count)
  return call('XRANGE', LOG, '(' .. streamId(timetoken), '+', 'COUNT', count)
end

local function parsePatterns(patterns)
  local wanted = { names = {}, prefixes = {}, isName = {} }
  for pattern in patterns:gmatch('[^,]+') do
    if pattern:sub(-1) == '*' then
      push(wanted.prefixes, pattern:sub(1, -2))
    else
      push(wanted.names, pattern)
      wanted.isName[pattern] = true
    end
  end
  return wanted
end

local function matches(wanted, channel)
  for _, prefix in ipairs(wanted.prefixes) do
    if channel:sub(1, #prefix) == prefix then
      return true
    end
  end
  return wanted.isName[channel]
end

-- This and lookUp give a page, and the cursor to go on from if there may be more.
local function walk(entries, isAll, wanted, limit)
  local page = {}
  for i, entry in ipairs(entries) do
    local isFull = matches(wanted, entry[2][2]) and (not addEntry(page, entry) or #page == limit)
    if isFull or (i == #entries and not isAll) then
      return page, timetokenOf(entry[1])
    end
  end
  return page, false
end

local function lookUp(heads, after, limit)
  local timetokens, before = {}, '\255'
  for head in pairs(heads) do
    for _, place in ipairs(between(INDEX, '(' .. head .. '\0' .. after, '(' .. head .. '\0' .. before, limit)) do
      push(timetokens, place:sub(-19))
    end
    if #timetokens >= 2 * limit then
      table.sort(timetokens)
      before = timetokens[limit]
      truncate(timetokens, limit)
    end
  end
  table.sort(timetokens)
  truncate(timetokens, limit)
  local page = fetch(timetokens)
  return page, (#page == limit or #page < #timetokens) and timetokens[#page]
end

-- What the places of the wanted channels begin with, unless the wildcards cover too many.
local function headsOf(wanted, shelves)
  local heads, room = {}, MAX_EXPANDED
  for shelf in shelves:gmatch('.') do
    for _, name in ipairs(wanted.names) do
      heads[shelf .. name] = true
    end
    for _, prefix in ipairs(wanted.prefixes) do
      for _, head in ipairs(namesIn(INDEX, shelf .. prefix, room)) do
        heads[head], room = true, room - 1
      end
    end
  end
  return room > 0 and heads
end

local function findPage(wanted, shelves, after, limit)
  if #wanted.prefixes > 0 or #wanted.names > 4 then
    local recent = entriesAfter(after, SHORT_WALK)
    if #recent < SHORT_WALK then
      return walk(recent, true, wanted, limit)
    end
  end
  local heads = headsOf(wanted, shelves)
  if heads then
    return lookUp(heads, after, limit)
  end
  local entries = entriesAfter(after, CHUNK)
  return walk(entries, #entries < CHUNK, wanted, limit)
end

-- The wanted channels that lost a message after the cursor. An empty name stands for those that are not listed.
local function findGaps(wanted, after)
  local channels, low = {}, '(' .. after .. '\255'
  if after == NO_TIMETOKEN then
    return channels
  elseif state.forgotten > after then
    return { '' }
  end
  local gaps = between(GAP_ORDER, low, '+', #wanted.prefixes > 0 and CHUNK or 1)
  if #gaps > 0 and #wanted.prefixes == 0 then
    for _, name in ipairs(wanted.names) do
      if (call('HGET', GAPS, name) or '') > after then
        push(channels, name)
      end
    end
    return channels
  end
  while #gaps > 0 do
    for _, gap in ipairs(gaps) do
      if matches(wanted, gap:sub(20)) then
        push(channels, gap:sub(20))
      end
    end
    if #channels > CHUNK then
      return { '' }
    end
    gaps = between(GAP_ORDER, '(' .. gaps[#gaps], '+', CHUNK)
  end
  return channels
end

-- The page may hold more than was asked for: the caller has the last word on channels and on history.
ops.read = afterSweep(function(patterns, shelves, after, limit, gapsAfter, maxBytes)
  bytesLeft = tonumber(maxBytes)
  local wanted = parsePatterns(patterns)
  local page, resumeAfter = findPage(wanted, shelves, after, tonumber(limit))
  return { page, resumeAfter, findGaps(wanted, gapsAfter) }
end)

-- 1 if retention has taken a message from any channel's history that came after the cursor, and otherwise 0.
ops.anyGap = afterSweep(function(after)
  return state.forgotten > after and 1 or #between(GAP_ORDER, '(' .. after .. '\255', '+', 1)
end)

local function spanOf(channel, first, last)
  return '[h' .. channel .. '\0' .. first, '[h' .. channel .. '\0' .. last
end

ops.history = afterSweep(function(channel, first, last, limit, from, maxBytes)
  bytesLeft = tonumber(maxBytes)
  local low, high = spanOf(channel, first, last)
  local found = from == 'oldest' and between(INDEX, low, high, limit)
    or call('ZREVRANGEBYLEX', INDEX, high, low, 'LIMIT', 0, limit)
  for i, place in ipairs(found) do
    found[i] = place:sub(-19)
  end
  return fetch(found)
end)

ops.count = afterSweep(function(channel, first, last)
  return call('ZLEXCOUNT', INDEX, spanOf(channel, first, last))
end)

ops.delete = afterSweep(function(channel, first, last)
  local low, high = spanOf(channel, first, last)
  local places = between(INDEX, low, high, CHUNK)
  removeMessages(places)
  return #places < CHUNK
end)

-- The records of large messages, as many as fit a page. That of a deleted one is empty.
function ops.large(...)
  local records = {}
  for _, timetoken in ipairs({ ... }) do
    local record = call('HGET', LARGE, timetoken) or ''
    if not addTo(records, record, #record) then
      break
    end
  end
  return records
end

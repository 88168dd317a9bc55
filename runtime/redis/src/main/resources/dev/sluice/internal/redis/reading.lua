-- Reads of messages. Each first removes what has expired, so none has to filter that out. While more is left to remove
-- it answers nothing, and is asked again.

-- With more channels than this under a wildcard, it is cheaper to walk the stream than to ask the index for each.
local MAX_EXPANDED = 200
-- It is also cheaper when the range holds no more than this.
local SHORT_WALK = 32

local function afterSweep(read)
  return function(...)
    return sweepMessages() and read(...)
  end
end

-- The bytes that the current read may still return.
local bytesLeft

-- Says whether there is room for more. A record that does not fit is left empty, and ends the page.
local function addEntry(page, timetoken, channel)
  bytesLeft = bytesLeft - call('HSTRLEN', RECORDS, timetoken)
  push(page, { timetoken, channel, bytesLeft < 0 and '' or counted(call('HGET', RECORDS, timetoken)) })
  return bytesLeft >= 0
end

local function fetch(places)
  local page = {}
  for _, place in ipairs(places) do
    if not addEntry(page, place:sub(-19), place:sub(2, -21)) then
      break
    end
  end
  return page
end

-- A range has the timetokens between `after` and `before`, and is read from its newest if it is `backwards`.
local function entriesIn(range, count)
  local low, high = '(' .. streamId(range.after), '(' .. streamId(range.before)
  return range.backwards and call('XREVRANGE', LOG, high, low, 'COUNT', count)
    or call('XRANGE', LOG, low, high, 'COUNT', count)
end

local function placesBetween(low, high, backwards, count)
  return backwards and call('ZREVRANGEBYLEX', INDEX, high, low, 'LIMIT', 0, count) or between(INDEX, low, high, count)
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

-- This and lookUp give a page, and the timetoken to go on from if there may be more.
local function walk(entries, isAll, wanted, count)
  local page = {}
  for i, entry in ipairs(entries) do
    local timetoken, channel = timetokenOf(entry[1]), entry[2][2]
    local isFull = matches(wanted, channel) and (not addEntry(page, timetoken, channel) or #page == count)
    if isFull or (i == #entries and not isAll) then
      return page, timetoken
    end
  end
  return page, false
end

local function lookUp(heads, range, count)
  local timetokens, placeOf, after, before = {}, {}, range.after, range.before
  local function keepNearest()
    table.sort(timetokens, range.backwards and function(a, b)
      return a > b
    end or nil)
    truncate(timetokens, count)
  end
  for head in pairs(heads) do
    for _, place in ipairs(placesBetween('(' .. head .. '\0' .. after, '(' .. head .. '\0' .. before, range.backwards, count)) do
      push(timetokens, place:sub(-19))
      placeOf[place:sub(-19)] = place
    end
    if #timetokens >= 2 * count then
      keepNearest()
      after, before = range.backwards and timetokens[count] or after, range.backwards and before or timetokens[count]
    end
  end
  keepNearest()
  local places = {}
  for i, timetoken in ipairs(timetokens) do
    places[i] = placeOf[timetoken]
  end
  local page = fetch(places)
  return page, (#page == count or #page < #places) and timetokens[#page]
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

local function findPage(wanted, shelves, range, count)
  if #wanted.prefixes > 0 or #wanted.names > 4 then
    local nearest = entriesIn(range, SHORT_WALK)
    if #nearest < SHORT_WALK then
      return walk(nearest, true, wanted, count)
    end
  end
  local heads = headsOf(wanted, shelves)
  if heads then
    return lookUp(heads, range, count)
  end
  local entries = entriesIn(range, CHUNK)
  return walk(entries, #entries < CHUNK, wanted, count)
end

-- What the wanted channels lost after the cursor, each as a timetoken and a name. No name stands for any channel.
local function findGaps(wanted, after)
  local found = { after ~= NO_TIMETOKEN and state.forgotten > after and state.forgotten or nil }
  local holeEnd, holeStart = holeAround(after)
  -- A cursor from before the first write is more likely a time that someone chose.
  if holeEnd and holeStart ~= NO_TIMETOKEN then
    push(found, holeEnd)
  end
  local low = '(' .. after .. '\255'
  local gaps = after == NO_TIMETOKEN and {} or between(GAP_ORDER, low, '+', #wanted.prefixes > 0 and CHUNK or 1)
  if #gaps > 0 and #wanted.prefixes == 0 then
    for _, name in ipairs(wanted.names) do
      local timetoken = call('HGET', GAPS, name)
      if timetoken and timetoken > after then
        push(found, timetoken .. name)
      end
    end
    return found
  end
  while #gaps > 0 do
    for _, gap in ipairs(gaps) do
      if matches(wanted, gap:sub(20)) then
        push(found, gap)
      end
    end
    if #found > CHUNK then
      return { found[#found]:sub(1, 19) }
    end
    gaps = between(GAP_ORDER, '(' .. gaps[#gaps], '+', CHUNK)
  end
  return found
end

-- The page may hold more than was asked for: the caller has the last word on channels and on history.
ops.read = afterSweep(function(patterns, shelves, after, before, from, count, gapsAfter, pageLimit)
  bytesLeft = tonumber(pageLimit)
  local wanted = parsePatterns(patterns)
  local page, resumeFrom = {}, false
  if after < before then
    page, resumeFrom = findPage(wanted, shelves, { after = after, before = before, backwards = from == 'newest' }, tonumber(count))
  end
  return { page, resumeFrom, findGaps(wanted, gapsAfter) }
end)

local function spanOf(channel, first, last)
  return '[h' .. channel .. '\0' .. first, '[h' .. channel .. '\0' .. last
end

ops.history = afterSweep(function(channel, first, last, count, from, pageLimit)
  bytesLeft = tonumber(pageLimit)
  local low, high = spanOf(channel, first, last)
  return fetch(placesBetween(low, high, from == 'newest', count))
end)

ops.count = afterSweep(function(channel, first, last)
  return call('ZLEXCOUNT', INDEX, spanOf(channel, first, last))
end)

ops.delete = afterSweep(function(channel, first, last)
  local low, high = spanOf(channel, first, last)
  local places = between(INDEX, low, high, CHUNK)
  removeMessages(places)
  return #places < CHUNK and measure()
end)

-- For a node's follower: the next messages, the next changes to tables, and the newest timetoken that any channel has lost.
function ops.follow(after, lastChange)
  local page = {}
  for _, entry in ipairs(entriesAfter(after, CHUNK)) do
    local timetoken = timetokenOf(entry[1])
    local record = call('HGET', RECORDS, timetoken)
    if not addTo(page, { timetoken, entry[2][2], record }, #record) then
      break
    end
  end
  local changes = state.change > lastChange and call('XRANGE', CHANGES, '(' .. streamId(lastChange), '+', 'COUNT', CHUNK) or {}
  local gap = (call('ZRANGE', GAP_ORDER, -1, -1)[1] or ''):sub(1, 19)
  return { page, changes, gap > state.forgotten and gap or state.forgotten }
end

-- Messages. LOG is one stream of their channels, with timetokens for ids. RECORDS has their content, since deleting from
-- a stream frees nothing while a neighbour lives. Each also has a place: 'h' if it is in history or else 't', its
-- channel, a zero byte and its timetoken. INDEX sorts the places as text, and EXPIRIES by when they expire. GAPS and
-- GAP_ORDER hold each channel's newest timetoken that retention took from history.

local MAX_GAPS = 100000

-- The places of a batch's messages are written together at its end.
local newPlaces, newExpiries = {}, {}

local function storeMessage(timetoken, expiresAt, shelf, channel, record)
  write('HSET', RECORDS, timetoken, record)
  write('XADD', LOG, streamId(timetoken), 'channel', channel)
  local place, at = shelf .. channel .. '\0' .. timetoken, #newPlaces
  newPlaces[at + 1], newPlaces[at + 2] = '0', place
  newExpiries[at + 1], newExpiries[at + 2] = format('%d', expiresAt), place
  return timetoken
end

local function savePlaces()
  if #newPlaces > 0 then
    call('ZADD', INDEX, unpack(newPlaces))
    call('ZADD', EXPIRIES, unpack(newExpiries))
  end
end

local function removeMessages(places)
  local ids, timetokens = {}, {}
  for i, place in ipairs(places) do
    timetokens[i] = place:sub(-19)
    ids[i] = streamId(timetokens[i])
  end
  if #places > 0 then
    write('XDEL', LOG, unpack(ids))
    write('HDEL', RECORDS, unpack(timetokens))
    write('ZREM', INDEX, unpack(places))
    write('ZREM', EXPIRIES, unpack(places))
  end
end

local function noteGap(channel, timetoken)
  local known = call('HGET', GAPS, channel)
  if known and known >= timetoken then
    return
  elseif known then
    write('ZREM', GAP_ORDER, known .. channel)
  end
  write('HSET', GAPS, channel, timetoken)
  write('ZADD', GAP_ORDER, 0, timetoken .. channel)
  if not known and call('ZCARD', GAP_ORDER) > MAX_GAPS then
    local oldest = write('ZPOPMIN', GAP_ORDER)[1]
    write('HDEL', GAPS, oldest:sub(20))
    raise('forgotten', oldest:sub(1, 19))
  end
end

-- Removes messages so that readers are told of a gap.
local function expireMessages(places)
  removeMessages(places)
  local newest = {}
  for _, place in ipairs(places) do
    local channel, timetoken = place:sub(2, -21), place:sub(-19)
    if place:sub(1, 1) == 'h' and timetoken > (newest[channel] or '') then
      newest[channel] = timetoken
    end
  end
  for channel, timetoken in pairs(newest) do
    noteGap(channel, timetoken)
  end
end

local function sweepMessages()
  return sweepBy(EXPIRIES, now, expireMessages)
end

local function entriesAfter(timetoken, count)
  return call('XRANGE', LOG, '(' .. streamId(timetoken), '+', 'COUNT', count)
end

-- Each of the oldest messages' timetoken, channel, whether it is in history, and size.
function ops.outline(after)
  local outlines = {}
  for i, entry in ipairs(entriesAfter(after, CHUNK)) do
    local timetoken, channel = timetokenOf(entry[1]), entry[2][2]
    local inHistory = call('ZSCORE', INDEX, 'h' .. channel .. '\0' .. timetoken)
    outlines[i] = { timetoken, channel, inHistory and 1 or 0, call('HSTRLEN', RECORDS, timetoken) }
  end
  return outlines
end

-- Gives how many of the places were still there, and what that leaves in use.
function ops.evict(...)
  local places = {}
  for _, place in ipairs({ ... }) do
    if call('ZSCORE', INDEX, place) then
      push(places, place)
    end
  end
  expireMessages(places)
  return { #places, measure() }
end

ops.mark = issueTimetoken

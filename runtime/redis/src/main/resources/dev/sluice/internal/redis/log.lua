-- Messages. LOG is one stream of them all, with timetokens for ids. Each also has a place: 'h' if it is in history or
-- else 't', its channel, a zero byte and its timetoken. INDEX sorts the places as text, and EXPIRIES by when they expire.
-- GAPS and GAP_ORDER hold each channel's newest timetoken that retention took from history.

-- A larger record is kept in LARGE, so that a count of stream entries bounds their size as well.
local INLINE_BYTES = 8192
local MAX_GAPS = 100000

-- The places of a batch's messages are written together at its end.
local newPlaces, newExpiries = {}, {}

local function storeMessage(timetoken, expiresAt, shelf, channel, record)
  if #record > INLINE_BYTES then
    write('HSET', LARGE, timetoken, record)
    record = ''
  end
  write('XADD', LOG, streamId(timetoken), 'channel', channel, 'record', record)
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
    write('HDEL', LARGE, unpack(timetokens))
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

-- Removes some of what has expired, and says whether that was all.
local function sweepMessages()
  local places = call('ZRANGEBYSCORE', EXPIRIES, '-inf', now, 'LIMIT', 0, CHUNK)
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
  return #places < CHUNK
end

function ops.append(retention, shelf, channel, record)
  return storeMessage(issueTimetoken(), now + retention, shelf, channel, record)
end

ops.mark = issueTimetoken

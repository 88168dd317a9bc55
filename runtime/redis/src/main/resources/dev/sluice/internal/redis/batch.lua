-- Runs a batch. After the first three arguments come its calls, each an op's name, a count and that many arguments.
--
-- A batch with a number takes effect once however often it arrives: RECEIPT holds the number and the replies of the
-- node's last one that changed anything.

local RECEIPT_SECONDS = 3600

-- The first call on each connection. Batches up to `givenUp` must not take effect if they still arrive. The floors keep
-- timetokens and ids rising even if Redis has lost data.
function ops.open(givenUp, timetokenFloor, jobFloor)
  changed = not state.format
  raise('timetoken', timetokenFloor)
  raise('job', tonumber(jobFloor))
  local last = call('HGET', RECEIPT, 'number')
  if givenUp ~= '' then
    write('HSET', RECEIPT, 'number', format('%d', math.max(givenUp, last or 0)))
    write('EXPIRE', RECEIPT, RECEIPT_SECONDS)
  end
  return { last and 1 or 0, state.timetoken, state.change }
end

-- It starts with a write that a full Redis refuses, so that its success means that the node is ready.
function ops.pulse()
  write('HSET', RECEIPT, 'seen', format('%d', now))
  write('EXPIRE', RECEIPT, RECEIPT_SECONDS)
  return now
end

function ops.sweep()
  local messagesDone, valuesDone = sweepMessages(), sweepValues()
  return messagesDone and valuesDone
end

if state.format and state.format > FORMAT then
  return redis.error_reply(format(
    'NEWFORMAT its data has format %d, and this Sluice reads up to format %d; use a newer Sluice', state.format, FORMAT))
elseif not state.format and ARGV[4] ~= 'open' then
  return redis.error_reply('NOTOPEN its data is gone')
elseif batchNumber > 0 then
  local last = tonumber(call('HGET', RECEIPT, 'number'))
  if not last or batchNumber < last then
    return redis.error_reply('NOTOPEN it does not expect this batch')
  elseif batchNumber == last then
    local replies = call('HGET', RECEIPT, 'replies')
    return replies and cmsgpack.unpack(replies) or {}
  end
end

local replies, at = {}, 4
while at <= #ARGV do
  local last = at + 1 + ARGV[at + 1]
  replies[#replies + 1] = ops[ARGV[at]](unpack(ARGV, at + 2, last)) or false
  at = last + 1
end

if changed then
  savePlaces()
  saveState()
  if batchNumber > 0 then
    call('HSET', RECEIPT, 'number', ARGV[2], 'replies', cmsgpack.pack(replies))
  end
end
return replies

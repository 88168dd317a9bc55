-- Runs a batch. From FIRST_OP on come its calls, each an op's name, the letter of its Op.Kind, a count and that many
-- arguments. It stops early once its replies are large, and the node sends the rest again.
--
-- A batch with a number takes effect once however often it arrives: RECEIPT holds the number of the node's last one that
-- changed anything, and the replies to its writes. Its reads are made afresh.

local isOpening = knownPrimary == ''

if fact(replication, 'role') ~= 'master' then
  return redis.error_reply('READONLY it is a replica')
elseif state.format and state.format > FORMAT then
  return redis.error_reply(format(
    'NEWFORMAT its data has format %d, and this Sluice reads up to format %d; use a newer Sluice', state.format, FORMAT))
elseif not isOpening and not state.format then
  return redis.error_reply('NOTOPEN its data is gone')
elseif not isOpening and knownPrimary ~= primary then
  return redis.error_reply('NOTOPEN it is another primary')
end

local receipt
if batchNumber > 0 then
  local last = tonumber(call('HGET', RECEIPT, 'number'))
  if not last or batchNumber < last then
    return redis.error_reply('NOTOPEN it does not expect this batch')
  elseif batchNumber == last then
    local packed = call('HGET', RECEIPT, 'replies')
    receipt = packed and cmsgpack.unpack(packed) or {}
  end
end

-- A full Redis refuses a script's first write, but no later one. This one changes nothing, and leaves it to refusal() to
-- say which writes there is room for.
redis.pcall('HDEL', STATE, '')

local function answer(name, kind, first, last)
  if kind == 'W' and replicas < replicasNeeded then
    return { ok = 'NOREPLICA' }
  elseif kind == 'R' and replyBytes >= 2 * PAGE_BYTES then
    return { ok = 'STALE' }
  end
  -- WAIT covers only what this connection wrote, so even a write that finds nothing to do must leave a mark.
  changed = changed or (kind == 'W' and replicasNeeded > 0)
  return ops[name](unpack(ARGV, first, last)) or false
end

local replies, kept, at = {}, {}, FIRST_OP
while at <= #ARGV and (receipt and #replies < #receipt or not receipt and replyBytes < PAGE_BYTES) do
  local name, kind, last = ARGV[at], ARGV[at + 1], at + 2 + ARGV[at + 2]
  local reply
  if receipt and kind ~= 'R' then
    reply = receipt[#replies + 1]
  else
    reply = answer(name, kind, at + 3, last)
  end
  kept[#kept + 1] = kind ~= 'R' and reply
  replies[#replies + 1] = expand[name] and not reply.ok and expand[name](reply) or reply
  at = last + 1
end

if changed or (receipt and replicasNeeded > 0) then
  savePlaces()
  saveState()
  if batchNumber > 0 and not receipt then
    call('HSET', RECEIPT, 'number', ARGV[2], 'replies', cmsgpack.pack(kept))
  end
end
return { replies, state.timetoken, replicas, receipt and 1 or 0 }

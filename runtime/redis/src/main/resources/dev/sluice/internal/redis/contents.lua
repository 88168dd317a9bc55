-- Export and import. Each part of an export takes a cursor, which is empty at first, and gives some items and the next
-- cursor, or none at its end. An item begins with the letter of its kind.

local parts = {}

local function addUnlessPreserved(page, kind, name)
  if call('HEXISTS', PRESERVED, kind .. name) == 1 then
    return true
  end
  local item, bytes = describe[kind](name)
  return not item or addTo(page, item, bytes)
end

local function partOfSet(key, add)
  return function(page, after)
    local last
    for _, member in ipairs(between(key, after == '' and '-' or '(' .. after:sub(2), '+', CHUNK)) do
      last = member
      if not add(page, member) then
        break
      end
    end
    return last and '>' .. last
  end
end

for kind, key in pairs({ v = VALUE_KEYS, c = COUNTER_KEYS, r = ROW_KEYS }) do
  parts[kind] = partOfSet(key, function(page, name)
    return addUnlessPreserved(page, kind, name)
  end)
end

parts.gaps = partOfSet(GAP_ORDER, function(page, gap)
  return addTo(page, { 'g', gap:sub(20), gap:sub(1, 19) }, #gap)
end)

-- It reads format 1 as it is, so that a backup can be made while nodes of that release still run.
function parts.messages(page, after)
  local isOld = state.format == 1
  local last = streamId(state.snapshot.timetoken)
  for _, entry in ipairs(call('XRANGE', isOld and FORMAT_1_LOG or LOG, '(' .. streamId(padded(after)), last, 'COUNT', CHUNK)) do
    local timetoken, channel, inline = timetokenOf(entry[1]), entry[2][2], entry[2][4]
    local record = inline ~= '' and inline or call('HGET', isOld and FORMAT_1_RECORDS or RECORDS, timetoken)
    local place = channel .. '\0' .. timetoken
    local expiresAt = tonumber(call('ZSCORE', EXPIRIES, 'h' .. place) or call('ZSCORE', EXPIRIES, 't' .. place))
    if not addTo(page, { 'm', { timetoken, channel, record }, expiresAt }, #record) then
      break
    end
  end
  return #page > 0 and page[#page][2][1]
end

-- A job's place in the queue keeps changing, and a scan of the hash misses none that stays. This gives only their ids.
function parts.jobIds(page, cursor)
  local found = call('HSCAN', JOBS, cursor == '' and 0 or cursor, 'MATCH', ('[0-9]'):rep(16), 'COUNT', CHUNK)
  for i = 1, #found[2], 2 do
    if tonumber(found[2][i]) <= state.snapshot.job then
      push(page, found[2][i])
    end
  end
  return found[1] ~= '0' and found[1]
end

-- Its cursor is the ids that are left to read.
function parts.jobs(page, ids)
  for at = 1, #ids, 16 do
    if not addUnlessPreserved(page, 'j', ids:sub(at, at + 15)) then
      return at + 16 <= #ids and ids:sub(at + 16)
    end
  end
end

function parts.usedKeys(page, cursor)
  local found = call('HSCAN', USED_KEYS, cursor == '' and 0 or cursor, 'COUNT', CHUNK)
  for i = 1, #found[2], 2 do
    if found[2][i + 1] <= state.snapshot.timetoken then
      push(page, { 'k', found[2][i], found[2][i + 1] })
    end
  end
  return found[1] ~= '0' and found[1]
end

-- It goes back from where the list ended when it began: whatever is preserved later has been read already.
function parts.preserved(page, cursor)
  local left = cursor == '' and call('LLEN', PRESERVED_ORDER) or tonumber(cursor)
  local names = left > 0 and call('LRANGE', PRESERVED_ORDER, math.max(0, left - CHUNK), left - 1) or {}
  for i = #names, 1, -1 do
    local packed = call('HGET', PRESERVED, names[i])
    left = left - 1
    if not addTo(page, cmsgpack.unpack(packed), #packed) then
      break
    end
  end
  return left > 0 and format('%d', left)
end

function parts.clock(page)
  push(page, { 't', state.timetoken, state.forgotten })
end

-- Gives nothing if the snapshot has lapsed or been lost.
function ops.export(id, part, cursor)
  if state.snapshot and state.snapshot.id == id and state.snapshot.format == state.format then
    saveSnapshot()
    local page = {}
    return { page, parts[part](page, cursor) or false }
  end
end

function ops.isEmpty()
  return call('EXISTS', LOG, GAPS, VALUES, COUNTERS, ROWS, JOBS, USED_KEYS) == 0
end

local imports = { g = noteGap, r = storeRow, k = storeKey }

function imports.m(timetoken, expiresAt, shelf, channel, record)
  raise('timetoken', timetoken)
  storeMessage(timetoken, expiresAt, shelf, channel, record)
end

for _, shelf in ipairs({ values, counters }) do
  imports[shelf.kind] = function(key, value, expiresAt)
    storeOn(shelf, key, value, tonumber(expiresAt))
  end
end

-- `reason` begins with a mark if the job is a dead letter. A window's numbers and its one piece come last.
function imports.j(id, name, due, failures, task, reason, timetoken, lane, start, stop, part, last, count, piece)
  if loadJob(jobId(id)) then
    return
  end
  raise('job', tonumber(id))
  local job = { id = jobId(id), name = name, due = tonumber(due), failures = tonumber(failures), owner = '', timetoken = timetoken, lane = lane }
  if start then
    job.window = newWindow(tonumber(start), tonumber(stop), tonumber(part), tonumber(last))
    addPiece(job, piece, tonumber(count))
  end
  if reason == '' then
    return enqueue(job, task)
  end
  job.reason = reason:sub(2)
  saveJob(job, task)
  write('ZADD', DEAD, 0, job.name .. '\0' .. job.id)
end

function imports.t(timetoken, forgotten)
  raise('timetoken', timetoken)
  raise('forgotten', forgotten)
end

function ops.import(kind, ...)
  local refused = refusal('IMPORT', 0)
  if not refused then
    imports[kind](...)
  end
  return refused
end

-- Text that changes every second while any node is running.
function ops.lastPulse()
  return (call('HGET', STATE, 'pulse') or '') .. state.timetoken
end

-- About how many bytes an import could add once the project's keys had gone.
function ops.roomIfCleared()
  measure()
  local own = 0
  for i = 3, #KEYS do
    own = own + (call('MEMORY', 'USAGE', KEYS[i], 'SAMPLES', CHUNK) or 0)
  end
  return math.floor(limitFor('IMPORT') - math.max(0, used - own))
end

-- Says whether there was any data. The state stays, so that timetokens go on rising.
function ops.clear()
  local hadData = call('EXISTS', FORMAT_1_LOG) == 1 or not ops.isEmpty()
  write('UNLINK', unpack(KEYS, 3))
  write('HDEL', STATE, 'upgrading', 'snapshot')
  state.format = FORMAT
  return hadData
end

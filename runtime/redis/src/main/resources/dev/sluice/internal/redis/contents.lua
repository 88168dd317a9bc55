-- Export and import. Each export op takes a cursor, which is empty at first, and gives the next cursor and some items.
-- It gives nothing at the end.

local function exportSet(key, describe)
  return function(after)
    local page, last = {}, nil
    for _, member in ipairs(between(key, after == '' and '-' or '(' .. after:sub(2), '+', CHUNK)) do
      last = member
      if not describe(page, member) then
        break
      end
    end
    return last and { '>' .. last, page }
  end
end

local function addItem(page, name, value, expiresAt)
  return addTo(page, { name, value, expiresAt }, #value)
end

function ops.exportMessages(after)
  local page = {}
  for _, entry in ipairs(entriesAfter(padded(after), CHUNK)) do
    local timetoken, record = timetokenOf(entry[1]), entry[2][4]
    record = record == '' and call('HGET', LARGE, timetoken) or record
    local item = { timetoken, entry[2][2], record }
    local hasRoom = addTo(page, item, #record)
    local place = item[2] .. '\0' .. item[1]
    push(item, tonumber(call('ZSCORE', EXPIRIES, 'h' .. place) or call('ZSCORE', EXPIRIES, 't' .. place)))
    if not hasRoom then
      break
    end
  end
  return #page > 0 and { page[#page][1], page }
end

ops.exportGaps = exportSet(GAP_ORDER, function(page, gap)
  return addItem(page, gap:sub(20), gap:sub(1, 19))
end)

ops.exportValues = exportSet(VALUE_KEYS, function(page, key)
  return addItem(page, key, call('HGET', VALUES, key), tonumber(call('ZSCORE', VALUE_EXPIRIES, key)))
end)

ops.exportCounters = exportSet(COUNTER_KEYS, function(page, key)
  return addItem(page, key, ops.counter(key))
end)

ops.exportRows = exportSet(ROW_KEYS, function(page, row)
  return addItem(page, row, ops.row(row))
end)

-- Whoever takes the data over has none of these claims.
local function describeJob(page, place)
  local job = loadJob(place:sub(-16))
  job.due = job.owner == '' and job.due or 0
  return addJob(page, job)
end

ops.exportJobs = exportSet(QUEUE, describeJob)
ops.exportDeadLetters = exportSet(DEAD, describeJob)

function ops.exportClock()
  return { state.timetoken, state.forgotten }
end

function ops.isEmpty()
  return call('EXISTS', LOG, GAPS, VALUES, COUNTERS, ROWS, JOBS) == 0
end

function ops.importMessage(timetoken, expiresAt, shelf, channel, record)
  raise('timetoken', timetoken)
  storeMessage(timetoken, expiresAt, shelf, channel, record)
end

ops.importGap = noteGap
ops.importValue = storeValue
ops.importCounter = storeCounter
ops.importRow = storeRow

function ops.importJob(id, name, due, failures, task, reason)
  raise('job', tonumber(id))
  storeJob({ id = jobId(id), name = name, due = tonumber(due), failures = tonumber(failures), owner = '', reason = reason },
    task)
end

function ops.importClock(timetoken, forgotten)
  raise('timetoken', timetoken)
  raise('forgotten', forgotten)
end

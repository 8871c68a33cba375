-- Appends filings, withdrawals and moves to their issuers' logs and announces them. A repeat changes nothing.
-- A `mark` is a filing's digest, '-' for a withdrawal, or '>' for a move to another issuer.
-- Answers for each with its position in the log, or with why it has none.
local log_of, ids_of, index_of, sent_of, issuers_of, issuers, counts, stream = unpack(KEYS)
local call, answers, sent, cohorts, filings, withdrawals = redis.call, {}, {}, {}, 0, 0

local function objection(held, mark)
  if not held then return #mark == 1 and 'unknown' end
  local state = string.sub(held, 1, 1)
  local closed = state == '-' and 'withdrawn' or state == '>' and 'moved'
  if mark == '>' then return state == '>' and closed end
  if mark == '-' then return closed end
  if string.sub(held, closed and 2 or 1) ~= mark then return 'conflict' end
  return closed or 'duplicate'
end

local function add(lists, name, value)
  local list = lists[name] or {}
  lists[name], list[#list + 1] = list, value
end

for at = 1, #ARGV, 8 do
  local issuer, id, mark, entry, record, event, cohort, sender = unpack(ARGV, at, at + 7)
  local ids = ids_of .. issuer
  local held = call('HGET', ids, id)
  local answer = objection(held, mark)
  if not answer then
    local length = call('RPUSH', log_of .. issuer, entry)
    call('HSET', ids, id, held and mark .. string.match(held, '%w*$') or mark)
    if held then
      withdrawals = withdrawals + 1
    else
      add(sent, sent_of .. sender, length .. ' ' .. issuer)
      if cohort ~= '' then add(cohorts, issuers_of .. cohort, issuer) end
      if length == 1 then call('SADD', issuers, issuer) end
      filings = filings + 1
    end
    -- Without an index, readers take the whole log; with a wrong one, they would take the wrong entries.
    if call('APPEND', index_of .. issuer, record) ~= length * #record then call('DEL', index_of .. issuer) end
    call('XADD', stream, '*', 'json', event)
    answer = length - 1
  end
  answers[#answers + 1] = answer
end
for name, places in pairs(sent) do call('RPUSH', name, unpack(places)) end
for name, members in pairs(cohorts) do call('SADD', name, unpack(members)) end
-- A write even for a batch of repeats, so that a WAIT after it covers their first copies too.
call('HINCRBY', counts, 'filings', filings)
if withdrawals > 0 then call('HINCRBY', counts, 'withdrawals', withdrawals) end
return answers

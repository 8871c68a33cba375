-- Commits books' rows, their benchmarks and the events about them, if no book has moved since it was read.
-- ARGV[1] is a JSON plan, and what it counts follows: for each book, pairs of issuer and row, then the issuers that are
-- gone; for each benchmark, its field, document (empty to delete) and event; the other events. With a queue among the
-- KEYS, the rest are its group and the ids to acknowledge.
local book_of, changes_of, periods, benchmarks, cohorts, feed, queue = unpack(KEYS)
local call, plan, KEPT_CHANGES, MOST_ARGUMENTS = redis.call, cjson.decode(ARGV[1]), 64, 2000

for _, book in ipairs(plan.books) do
  local newest = call('LINDEX', changes_of .. book.period, 0)
  if (newest and cjson.decode(newest).token or '') ~= book.token then return 0 end
end

local at = 2
local function with_next(count, command, key)
  for from = at, at + count - 1, MOST_ARGUMENTS do
    call(command, key, unpack(ARGV, from, math.min(from + MOST_ARGUMENTS, at + count) - 1))
  end
  at = at + count
end

for _, book in ipairs(plan.books) do
  if book.change then
    local changes = changes_of .. book.period
    call('SADD', periods, book.period)
    call('LPUSH', changes, book.change)
    call('LTRIM', changes, 0, book.forget_changes and 0 or KEPT_CHANGES - 1)
  end
  with_next(2 * book.rows, 'HSET', book_of .. book.period)
  with_next(book.gone, 'HDEL', book_of .. book.period)
end
for _ = 1, plan.benchmarks do
  local field, document, event = unpack(ARGV, at, at + 2)
  if document == '' then
    call('HDEL', benchmarks, field)
    call('HDEL', cohorts, field)
  else
    call('HSET', benchmarks, field, document)
    call('HSET', cohorts, field, event)
  end
  call('XADD', feed, '*', 'json', event)
  at = at + 3
end
for event = at, at + plan.events - 1 do call('XADD', feed, '*', 'json', ARGV[event]) end
if queue then call('XACK', queue, unpack(ARGV, at + plan.events)) end
return 1

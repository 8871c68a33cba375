-- Commits books' rows, their benchmarks and the events about them, if no book has moved since it was read.
-- ARGV[1] is a JSON plan; the rows and documents that it counts follow as pairs. An empty value deletes.
local book_of, changes_of, periods, benchmarks, cohorts, feed = unpack(KEYS)
local plan, KEPT_CHANGES = cjson.decode(ARGV[1]), 64

for _, book in ipairs(plan.books) do
  local newest = redis.call('LINDEX', changes_of .. book.period, 0)
  if (newest and cjson.decode(newest).token or '') ~= book.token then return 0 end
end

local function put(key, field, value)
  if value == '' then redis.call('HDEL', key, field) else redis.call('HSET', key, field, value) end
end

local at = 2
for _, book in ipairs(plan.books) do
  if book.change then
    local changes = changes_of .. book.period
    redis.call('SADD', periods, book.period)
    redis.call('LPUSH', changes, book.change)
    redis.call('LTRIM', changes, 0, book.forget_changes and 0 or KEPT_CHANGES - 1)
  end
  for _ = 1, book.rows do
    put(book_of .. book.period, ARGV[at], ARGV[at + 1])
    at = at + 2
  end
end
for _ = 1, plan.benchmarks do
  local field, document, event = unpack(ARGV, at, at + 2)
  put(benchmarks, field, document)
  put(cohorts, field, document ~= '' and event or '')
  redis.call('XADD', feed, '*', 'json', event)
  at = at + 3
end
for event = at, #ARGV do redis.call('XADD', feed, '*', 'json', ARGV[event]) end
return 1

-- Compares issuers' indexes with what their logs call for and, if ARGV[1] is 1, sets them right. Then, for each issuer:
-- its id, the length of the log that was read, its index, and JSON of its `ids` (pairs) and `cohorts`.
-- Answers for each with 'fine', 'damaged', or 'moved' if its log has changed since it was read.
local log_of, ids_of, index_of, old_index_of, issuers_of, issuers, calculated = unpack(KEYS)

local function cursor_fits(issuer, length)
  local cursor = redis.call('HGET', calculated, issuer)
  return not cursor or (string.match(cursor, '^[1-9]%d*$') and tonumber(cursor) <= length)
end

local function is_fine(issuer, length, index, wanted)
  if (redis.call('GET', index_of .. issuer) or '') ~= index then return false end
  if redis.call('HLEN', ids_of .. issuer) ~= #wanted.ids then return false end
  for _, pair in ipairs(wanted.ids) do
    if redis.call('HGET', ids_of .. issuer, pair[1]) ~= pair[2] then return false end
  end
  for _, cohort in ipairs(wanted.cohorts) do
    if redis.call('SISMEMBER', issuers_of .. cohort, issuer) == 0 then return false end
  end
  return redis.call('SISMEMBER', issuers, issuer) == math.min(length, 1) and cursor_fits(issuer, length)
end

local function repair(issuer, length, index, wanted)
  redis.call('DEL', ids_of .. issuer, index_of .. issuer, old_index_of .. issuer)
  if length > 0 then redis.call('SET', index_of .. issuer, index) end
  for _, pair in ipairs(wanted.ids) do redis.call('HSET', ids_of .. issuer, pair[1], pair[2]) end
  for _, cohort in ipairs(wanted.cohorts) do redis.call('SADD', issuers_of .. cohort, issuer) end
  redis.call(length > 0 and 'SADD' or 'SREM', issuers, issuer)
  if not cursor_fits(issuer, length) then redis.call('HDEL', calculated, issuer) end
end

local answers = {}
for at = 2, #ARGV, 4 do
  local issuer, length, index, wanted = ARGV[at], tonumber(ARGV[at + 1]), ARGV[at + 2], cjson.decode(ARGV[at + 3])
  local answer = 'moved'
  if redis.call('LLEN', log_of .. issuer) == length then
    answer = is_fine(issuer, length, index, wanted) and 'fine' or 'damaged'
  end
  if answer == 'damaged' and ARGV[1] == '1' then repair(issuer, length, index, wanted) end
  answers[#answers + 1] = answer
end
return answers

-- Appends filings and withdrawals to their issuers' logs and announces them. A repeat changes nothing.
-- Answers for each with its outcome and, for a new filing, the size record nearest to it in time.
local log_of, ids_of, sizes_of, sent_of, issuers_of, issuers, counts, stream = unpack(KEYS)
local SIZE, WIDTH = '<Hdc3', 13

local function nearest_size(sizes, size)
  local month, _, currency = struct.unpack(SIZE, size)
  local best, distance = '', math.huge
  for at = 1, #sizes, WIDTH do
    local other_month, assets, other_currency = struct.unpack(SIZE, sizes, at)
    if assets > 0 and other_currency == currency and math.abs(other_month - month) <= distance then
      best, distance = string.sub(sizes, at, at + WIDTH - 1), math.abs(other_month - month)
    end
  end
  return best
end

local answers, filings, withdrawals = {}, 0, 0
for at = 1, #ARGV, 8 do
  local issuer, id, digest, entry, size, event, cohort, sender = unpack(ARGV, at, at + 7)
  local held = redis.call('HGET', ids_of .. issuer, id)
  local outcome, near = 'accepted', ''
  if held == '-' .. digest or (digest == '' and held and string.sub(held, 1, 1) == '-') then
    outcome = 'withdrawn'
  elseif digest == '' then
    outcome = held and 'accepted' or 'unknown'
  elseif held then
    outcome = held == digest and 'duplicate' or 'conflict'
  end

  if outcome == 'accepted' then
    local position = redis.call('RPUSH', log_of .. issuer, entry)
    if digest == '' then
      redis.call('HSET', ids_of .. issuer, id, '-' .. held)
      withdrawals = withdrawals + 1
    else
      near = nearest_size(redis.call('GET', sizes_of .. issuer) or '', size)
      redis.call('HSET', ids_of .. issuer, id, digest)
      redis.call('RPUSH', sent_of .. sender, position .. ' ' .. issuer)
      if redis.call('SADD', issuers_of .. cohort, issuer) == 1 then redis.call('SADD', issuers, issuer) end
      filings = filings + 1
    end
    redis.call('APPEND', sizes_of .. issuer, size)
    redis.call('XADD', stream, '*', 'json', event)
  end
  answers[#answers + 1] = outcome
  answers[#answers + 1] = near
end
-- A write even for a batch of repeats, so that a WAIT after it covers their first copies too.
redis.call('HINCRBY', counts, 'filings', filings)
if withdrawals > 0 then redis.call('HINCRBY', counts, 'withdrawals', withdrawals) end
return answers

-- Whether a partition's counts agree with its logs. If ARGV[1] is 1, they do afterwards.
local log_of, ids_of, issuers, counts = unpack(KEYS)
local entries, filings = 0, 0
for _, issuer in ipairs(redis.call('SMEMBERS', issuers)) do
  entries = entries + redis.call('LLEN', log_of .. issuer)
  filings = filings + redis.call('HLEN', ids_of .. issuer)
end
local held = redis.call('HMGET', counts, 'filings', 'withdrawals')
if (held[1] or '0') == tostring(filings) and (held[2] or '0') == tostring(entries - filings) then return 1 end
if ARGV[1] == '1' then redis.call('HSET', counts, 'filings', filings, 'withdrawals', entries - filings) end
return 0

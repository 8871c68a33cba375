-- Each issuer's whole log, after how many of its entries the published ratios cover.
local log_of, calculated = unpack(KEYS)
local logs = {}
for at, issuer in ipairs(ARGV) do
  logs[at] = {tonumber(redis.call('HGET', calculated, issuer) or 0), redis.call('LRANGE', log_of .. issuer, 0, -1)}
end
return logs

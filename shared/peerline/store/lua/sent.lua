-- A page of one sender's filings, each with whether it has been withdrawn. ARGV: the first and last position.
local sent, log_of, ids_of = unpack(KEYS)
local page = {}
for at, reference in ipairs(redis.call('LRANGE', sent, ARGV[1], ARGV[2])) do
  local position, issuer = string.match(reference, '^(%d+) (.*)$')
  local entry = redis.call('LINDEX', log_of .. issuer, position - 1)
  local held = redis.call('HGET', ids_of .. issuer, cjson.decode(entry).filing_id)
  page[at] = {entry, string.sub(held, 1, 1) == '-' and 1 or 0}
end
return page

-- Brings a cached book up to date. ARGV: the token of the commit that the cache has, then issuers to read regardless.
-- Answers with the newest token and version, whether the rows are the whole book, and pairs of issuer and row.
local changes, book = unpack(KEYS)
local wanted, token, version, found = {}, '', 0, false
for at = 2, #ARGV do wanted[ARGV[at]] = true end

local position = 0
while not found do
  local change = redis.call('LINDEX', changes, position)
  if not change then break end
  change = cjson.decode(change)
  if position == 0 then token, version = change.token, change.version end
  if ARGV[1] == '' then break end
  found = change.token == ARGV[1]
  if not found then
    for _, issuer in ipairs(change.issuers) do wanted[issuer] = true end
  end
  position = position + 1
end
if not found then return {token, version, 1, redis.call('HGETALL', book)} end

local rows = {}
for issuer in pairs(wanted) do
  rows[#rows + 1] = issuer
  rows[#rows + 1] = redis.call('HGET', book, issuer) or ''
end
return {token, version, 0, rows}

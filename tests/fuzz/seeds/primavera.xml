<?xml version="1.0" encoding="UTF-8"?>
<APIBusinessObjects>
<Calendar>
<ObjectId>1</ObjectId><Name>Site</Name>
<StandardWorkWeek>
<StandardWorkHours><DayOfWeek>Monday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>15:59:00</Finish></WorkTime></StandardWorkHours>
<StandardWorkHours><DayOfWeek>Tuesday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>15:59:00</Finish></WorkTime></StandardWorkHours>
<StandardWorkHours><DayOfWeek>Friday</DayOfWeek><WorkTime><Start>08:00:00</Start><Finish>15:59:00</Finish></WorkTime></StandardWorkHours>
</StandardWorkWeek>
<HolidayOrExceptions>
<HolidayOrException><Date>2027-03-05T00:00:00</Date></HolidayOrException>
</HolidayOrExceptions>
</Calendar>
<Resource><ObjectId>1</ObjectId><Id>CREW</Id></Resource>
<ResourceRate><ResourceObjectId>1</ResourceObjectId><MaxUnitsPerTime>1</MaxUnitsPerTime><EffectiveDate>2027-01-01T00:00:00</EffectiveDate></ResourceRate>
<Project>
<ObjectId>7</ObjectId><Id>P</Id><DataDate>2027-03-01T08:00:00</DataDate>
<WBS><ObjectId>5</ObjectId><Name>Civil</Name></WBS>
<Activity><ObjectId>1</ObjectId><Id>A1</Id><CalendarObjectId>1</CalendarObjectId><WBSObjectId>5</WBSObjectId><Type>Task Dependent</Type><Status>In Progress</Status><PlannedDuration>16</PlannedDuration><RemainingDuration>16</RemainingDuration><ActualStartDate>2027-02-26T08:00:00</ActualStartDate></Activity>
<Activity><ObjectId>2</ObjectId><Id>A2</Id><CalendarObjectId>1</CalendarObjectId><WBSObjectId>5</WBSObjectId><Type>Task Dependent</Type><Status>Not Started</Status><PlannedDuration>24</PlannedDuration><RemainingDuration>24</RemainingDuration><PrimaryConstraintType>Mandatory Start</PrimaryConstraintType><PrimaryConstraintDate>2027-03-08T08:00:00</PrimaryConstraintDate></Activity>
<Activity><ObjectId>3</ObjectId><Id>A3</Id><CalendarObjectId>1</CalendarObjectId><WBSObjectId>5</WBSObjectId><Type>Task Dependent</Type><Status>Not Started</Status><PlannedDuration>8</PlannedDuration><RemainingDuration>8</RemainingDuration></Activity>
<Activity><ObjectId>4</ObjectId><Id>A4</Id><CalendarObjectId>1</CalendarObjectId><WBSObjectId>5</WBSObjectId><Type>Finish Milestone</Type><Status>Not Started</Status><PlannedDuration>0</PlannedDuration><RemainingDuration>0</RemainingDuration></Activity>
<Relationship><ObjectId>12</ObjectId><PredecessorActivityObjectId>1</PredecessorActivityObjectId><SuccessorActivityObjectId>2</SuccessorActivityObjectId><Type>Start to Start</Type><Lag>4</Lag></Relationship>
<Relationship><ObjectId>24</ObjectId><PredecessorActivityObjectId>2</PredecessorActivityObjectId><SuccessorActivityObjectId>4</SuccessorActivityObjectId><Type>Finish to Finish</Type><Lag>0</Lag></Relationship>
<ResourceAssignment><ActivityObjectId>2</ActivityObjectId><ResourceObjectId>1</ResourceObjectId><RemainingUnits>24</RemainingUnits><RemainingUnitsPerTime>1</RemainingUnitsPerTime></ResourceAssignment>
<ResourceAssignment><ActivityObjectId>3</ActivityObjectId><ResourceObjectId>1</ResourceObjectId><RemainingUnits>4</RemainingUnits><RemainingUnitsPerTime>1</RemainingUnitsPerTime></ResourceAssignment>
</Project>
</APIBusinessObjects>
